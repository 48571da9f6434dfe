package ristretto_test

import (
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

func TestMatch(t *testing.T) {
	s, g := newSource(1), ristretto.G()
	exponents := s.scalars(200)
	for bit := range 253 { // quotients of every length in Euclid's algorithm
		power := ristretto.ScalarOf(new(big.Int).Lsh(big.NewInt(1), uint(bit)))
		exponents = append(exponents, power, *new(ristretto.Scalar).Negate(&power), *new(ristretto.Scalar).Invert(&power))
	}
	n, one := len(exponents), ristretto.ScalarOf(big.NewInt(1))
	ofFactors, ofPoints, wanted := s.scalars(n), s.scalars(n), make([]ristretto.Scalar, n)
	for i := range wanted {
		wanted[i].MultiplyAdd(&ofPoints[i], &exponents[i], &ofFactors[i])
	}
	for _, want := range []bool{true, false} {
		for i, got := range ristretto.Match(ristretto.Powers{Base: g, Exponents: wanted}, g.Exp(ofFactors...), g.Exp(ofPoints...), exponents) {
			if got != want {
				t.Fatalf("for the exponent %x the verdict is %t", exponents[i].Bytes(), got)
			}
			wanted[i].Add(&wanted[i], &one)
		}
	}
}
