// Package curve is the group G1 of BLS12-381, written multiplicatively, with
// operations on whole lists of points. Start with [G] and [Base.ExpEach] to
// make points, [MultiExp] to check them, and [ParsePoints] to receive them.
//
// The arithmetic is variable-time: running time and memory accesses depend on
// points and exponents, secret ones included. Do not run it where an adversary
// shares the processor.
//
// Every point passed in must lie in G1, as those from this package do. The
// zero Point is the identity, and points compare with ==. No function modifies
// its arguments, and those that take lists use all cores. Lists that are
// paired row by row must be equally long: anything else is the caller's bug,
// and panics.
package curve

import (
	"fmt"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

type (
	// Scalar is an exponent: an integer modulo the group order q.
	Scalar = fr.Element
	// Point is an element of G1.
	Point = bls12381.G1Affine
	// Point2 is an element of G2.
	Point2 = bls12381.G2Affine
)

// jacobian is a point in a form that needs no inversions. It suits work that
// has too few independent additions to share an inversion among them.
type jacobian = bls12381.G1Jac

func mustPair(a, b int) {
	if a != b {
		panic(fmt.Sprintf("curve: lists of %d and %d rows cannot be paired", a, b))
	}
}
