package shuffle

import (
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/internal/testkit"
)

// With more rows, the summed randomness would outgrow its bound. The list is
// never read, so it takes address space and no memory.
func TestTooManyRows(t *testing.T) {
	testkit.Refused(t, "too many rows", Verify(testContext, make([]curve.Point, maxRows+1), "", nil), "1 to 16777216 rows, not 16777217")
}
