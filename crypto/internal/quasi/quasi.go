// Package quasi holds what BB and BBS+ signatures share: both are
// B^(1/(x + c)) for a public base B and scalar c, under the key x of the row's
// class. Start with [Verify].
package quasi

import (
	"errors"
	"math/big"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
)

// PublicKeys returns ĝ^x for each secret key x.
func PublicKeys(secrets []curve.Scalar) []curve.Point2 {
	return parallel.Map(len(secrets), func(i int) (key curve.Point2) {
		return *key.ScalarMultiplicationBase(secrets[i].BigInt(new(big.Int)))
	})
}

// Exponents returns 1/(x + c) for each row, with one inversion for all.
func Exponents(secrets []curve.Scalar, classes []uint16, c []curve.Scalar) []curve.Scalar {
	sums := make([]curve.Scalar, len(c))
	for i := range sums {
		sums[i].Add(&secrets[classes[i]], &c[i])
	}
	return fr.BatchInvert(sums)
}

// Verify checks ∏_ℓ e(∏_(i in ℓ) Sᵢ^eᵢ, X_ℓ) = e(∏(Bᵢ·Sᵢ^−cᵢ)^eᵢ, ĝ) for secret
// weights e. weighBases returns ∏Bᵢ^eᵢ.
func Verify(keys []curve.Point2, classes []uint16, c []curve.Scalar, signatures []curve.Point, weighBases func(e []curve.Scalar) curve.Point) error {
	if len(classes) != len(c) || len(signatures) != len(c) {
		return errors.New("each row needs one class and one signature")
	}
	e := oracle.NewSeed().Stream("batch weights").Short(len(c), 128)
	scaled := make([]curve.Scalar, len(c))
	members, weights := make([][]curve.Point, len(keys)), make([][]curve.Scalar, len(keys))
	for i, class := range classes {
		if int(class) >= len(keys) {
			return errors.New("a class has no key")
		}
		members[class], weights[class] = append(members[class], signatures[i]), append(weights[class], e[i])
		scaled[i].Mul(&e[i], &c[i])
	}
	left := parallel.Map(len(keys), func(class int) curve.Point { return curve.MultiExp(members[class], weights[class]) })
	overRight := curve.Div([]curve.Point{curve.MultiExp(signatures, scaled)}, []curve.Point{weighBases(e)})
	holds, err := bls12381.PairingCheck(append(overRight, left...), append([]curve.Point2{curve.G2()}, keys...))
	if err != nil || !holds {
		return errors.New("a signature does not verify under the key of its class")
	}
	return nil
}
