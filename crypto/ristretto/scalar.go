package ristretto

import (
	"fmt"
	"math/big"
	"slices"

	"filippo.io/edwards25519"

	"github.com/tracemix/tmix/internal/parallel"
)

// ScalarSize is the length of a scalar's encoding, which is little-endian.
const ScalarSize = 32

const (
	uniformSize = 64   // the most bytes that reduce to one scalar
	scalarGrain = 4096 // scalars for one core at a time
)

// A Scalar is an integer modulo the group's order ℓ. The zero value is zero,
// and its arithmetic takes constant time.
type Scalar = edwards25519.Scalar

var order, _ = new(big.Int).SetString("7237005577332262213973186563042994240857116359379907606001950938285454250989", 10)

// ScalarOf returns n modulo ℓ, in variable time. n may be negative.
func ScalarOf(n *big.Int) Scalar {
	data := new(big.Int).Mod(n, order).FillBytes(make([]byte, ScalarSize))
	slices.Reverse(data)
	return ReduceScalars(data, ScalarSize)[0]
}

// ReduceScalars reads each run of size bytes as a little-endian number modulo
// ℓ, in constant time. From uniform bytes, a size of 64 gives uniform scalars
// and one of 16 or 20 gives short weights. It panics unless size is from 1 to
// 64 and divides the length of data.
func ReduceScalars(data []byte, size int) []Scalar {
	if size < 1 || size > uniformSize {
		panic("ristretto: a scalar is reduced from 1 to 64 bytes")
	}
	scalars := make([]Scalar, count(data, size))
	parallel.For(len(scalars), scalarGrain, func(lo, hi int) {
		var padded [uniformSize]byte
		for i := lo; i < hi; i++ {
			copy(padded[:size], data[i*size:])
			// Neither can fail: the lengths are right, and 31 bytes are below ℓ.
			if size < ScalarSize {
				_, _ = scalars[i].SetCanonicalBytes(padded[:ScalarSize])
			} else {
				_, _ = scalars[i].SetUniformBytes(padded[:])
			}
		}
	})
	return scalars
}

// EncodeScalars returns the scalars' encodings, one after another.
func EncodeScalars(scalars ...Scalar) []byte {
	data := make([]byte, len(scalars)*ScalarSize)
	parallel.For(len(scalars), scalarGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			copy(data[i*ScalarSize:], scalars[i].Bytes())
		}
	})
	return data
}

// ParseScalars reverses [EncodeScalars]. It refuses a number that is not below
// ℓ, and names the first, counting from 0.
func ParseScalars(data []byte) ([]Scalar, error) {
	if len(data)%ScalarSize != 0 {
		return nil, fmt.Errorf("%d bytes are not a whole number of scalars", len(data))
	}
	scalars := make([]Scalar, len(data)/ScalarSize)
	bad := make([]bool, len(scalars))
	parallel.For(len(scalars), scalarGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			_, err := scalars[i].SetCanonicalBytes(data[i*ScalarSize:][:ScalarSize])
			bad[i] = err != nil
		}
	})
	if i := slices.Index(bad, true); i >= 0 {
		return nil, fmt.Errorf("scalar %d is not below the group's order", i)
	}
	return scalars, nil
}

// count returns how many runs of size bytes make up data.
func count(data []byte, size int) int {
	if len(data)%size != 0 {
		panic(fmt.Sprintf("ristretto: %d bytes are not a multiple of %d", len(data), size))
	}
	return len(data) / size
}
