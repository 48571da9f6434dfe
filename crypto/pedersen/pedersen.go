// Package pedersen makes Pedersen commitments in 𝔾: to single values with
// [Commit], and to a whole column of them with [CommitColumn].
package pedersen

import "github.com/tracemix/tmix/crypto/curve"

// Commit returns g^v·h^r for each value v and its opening r.
func Commit(values, openings []curve.Scalar) []curve.Point {
	return curve.Mul(curve.G().ExpEach(values), curve.H().ExpEach(openings))
}

// A Column is one commitment to a value for each row. A verifier's Column
// holds the commitment alone.
type Column struct {
	Commitment curve.Point // h^o·∏uᵢ^wᵢ
	Values     []curve.Scalar
	Opening    curve.Scalar
}

// CommitColumn commits to values under a fresh, uniform opening.
func CommitColumn(values []curve.Scalar, opening curve.Scalar) Column {
	commitment := curve.Product([]curve.Point{
		curve.H().Exp(opening),
		curve.MultiExp(curve.U(len(values)), values),
	})
	return Column{commitment, values, opening}
}
