package sigma

import (
	"math/big"
	"math/bits"

	"github.com/tracemix/tmix/crypto/curve"
)

// A vector holds exponents modulo q. One that stands for a single integer,
// which may be larger than q, holds that as well.
type vector struct {
	scalars []curve.Scalar
	integer *big.Int
}

// An assignment gives each secret of a relation its nonces or its responses.
type assignment []vector

func integerVector(x *big.Int) vector {
	v := vector{scalars: make([]curve.Scalar, 1), integer: x}
	v.scalars[0].SetBigInt(x)
	return v
}

// integers returns the vector as exponents for ℙ and ℚ.
func (v vector) integers() []*big.Int {
	if v.integer != nil {
		return []*big.Int{v.integer}
	}
	integers := make([]*big.Int, len(v.scalars))
	for i := range integers {
		integers[i] = v.scalars[i].BigInt(new(big.Int))
	}
	return integers
}

// InnerProduct returns Σaᵢbᵢ, the secret that a weighted product of
// commitments or ciphertexts hides. The lists must be equally long.
func InnerProduct(a, b []curve.Scalar) curve.Scalar {
	var sum, product curve.Scalar
	for i := range a {
		sum.Add(&sum, product.Mul(&a[i], &b[i]))
	}
	return sum
}

// times returns aᵢ·bᵢ for each i.
func times(a, b []curve.Scalar) []curve.Scalar {
	products := make([]curve.Scalar, len(a))
	for i := range products {
		products[i].Mul(&a[i], &b[i])
	}
	return products
}

func bitLen(s *curve.Scalar) int {
	words := s.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		if words[i] != 0 {
			return 64*i + bits.Len64(words[i])
		}
	}
	return 0
}
