package curve

import (
	"slices"
	"testing"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

// The tag and messages are spelt out, since changing them breaks every board.
func TestGeneratorsAreTheDocumentedHashes(t *testing.T) {
	check := func(got Point, message string) {
		t.Helper()
		want, err := bls12381.HashToG1([]byte(message), []byte("TMIX-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"))
		if err != nil || got != want {
			t.Errorf("the generator for %q is not its hash (error: %v)", message, err)
		}
	}
	check(F().Point(), "f")
	check(G().Point(), "g")
	check(H().Point(), "h")
	for i, u := range U(400) {
		check(u, "u\x00\x00\x00\x00\x00\x00"+string([]byte{byte((i + 1) >> 8), byte(i + 1)}))
	}
}

func TestUGrowsWithoutDisturbingEarlierLists(t *testing.T) {
	n := len(rowGenerators.known) + 3
	short := U(n)
	unchanged(t, short)
	long, want := U(n+2), make([]Point, 2)
	hashRowGenerators(want, n+1)
	_ = append(U(n), Point{}) // must not reach the cache
	if !slices.Equal(long[:n], short) || !slices.Equal(long[n:], want) || len(U(0)) != 0 {
		t.Error("the lists disagree")
	}
}

// No message is known to hash to these, so the map is tested by itself.
func TestMapAtExceptionalInputs(t *testing.T) {
	var root fp.Element // z·root² = -1
	root.Inverse(&swu.rootMinusZ)
	u := []fp.Element{{}, fp.One(), root, *new(fp.Element).Neg(&root)}
	for i, got := range mapToIsogenous(u) {
		if got != bls12381.MapToCurve1(&u[i]) {
			t.Errorf("wrong image of %s", &u[i])
		}
	}
}
