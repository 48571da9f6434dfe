package bb_test

import (
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

// Cheats that apply to BBS+ as well are tested in internal/quasi.

func TestSignaturesVerify(t *testing.T) {
	random := oracle.New("test").Stream("values")
	secrets := random.Scalars(3)
	for _, classes := range [][]uint16{{2}, {1, 0, 2, 0}} { // The first leaves two keys unused.
		messages := append(random.Scalars(len(classes)-1), curve.Scalar{})
		signatures := bb.Sign(secrets, classes, messages)
		for i, class := range classes {
			if curve.NewBase(signatures[i]).Exp(*new(curve.Scalar).Add(&secrets[class], &messages[i])) != curve.G().Point() {
				t.Errorf("row %d: σ^(x+v) is not g", i)
			}
		}
		if err := bb.Verify(bb.PublicKeys(secrets), classes, messages, signatures); err != nil {
			t.Error(err)
		}
	}
}

// With x = −v there is no signature on v, and a key like that would single out
// v's row.
func TestKeyThatCancelsAMessage(t *testing.T) {
	messages, classes := oracle.New("test").Stream("values").Scalars(2), []uint16{0, 0}
	secrets := []curve.Scalar{*new(curve.Scalar).Neg(&messages[0])}
	err := bb.Verify(bb.PublicKeys(secrets), classes, messages, bb.Sign(secrets, classes, messages))
	if err == nil || !strings.Contains(err.Error(), "does not verify") {
		t.Errorf("got error %v", err)
	}
}
