package proof

import (
	"encoding/binary"
	"math/big"

	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

var half = *new(scalar).Invert(new(scalarOf(2)))

func scalarOf(n int) scalar { return ristretto.ScalarOf(big.NewInt(int64(n))) }

// scalarsOf returns f(0), …, f(n-1), none of which may be negative.
func scalarsOf(n int, f func(i int) int) []scalar {
	data := make([]byte, 0, 4*n)
	for i := range n {
		data = binary.LittleEndian.AppendUint32(data, uint32(f(i)))
	}
	return ristretto.ReduceScalars(data, 4)
}

// halves returns each x/2. A power to that is a square root, and squares are cheap to encode.
func halves(x []scalar) []scalar {
	return vector(len(x), func(i int, z *scalar) { z.Multiply(&x[i], &half) })
}

// vector returns n scalars, each set by a call of set.
func vector(n int, set func(i int, z *scalar)) []scalar {
	z := make([]scalar, n)
	parallel.For(n, block, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			set(i, &z[i])
		}
	})
	return z
}

// dot returns Σ a[i]·b[i].
func dot(a, b []scalar) scalar {
	return sum(parallel.Map((len(a)+block-1)/block, func(k int) (part scalar) {
		for i := k * block; i < min(len(a), (k+1)*block); i++ {
			part.MultiplyAdd(&a[i], &b[i], &part)
		}
		return part
	}))
}

func sum(x []scalar) (total scalar) {
	for i := range x {
		total.Add(&total, &x[i])
	}
	return total
}

func product(x []scalar) scalar {
	total := scalarOf(1)
	for i := range x {
		total.Multiply(&total, &x[i])
	}
	return total
}

// runningProducts returns 1, x[0], x[0]·x[1], and so on.
func runningProducts(x []scalar) []scalar {
	products := make([]scalar, len(x)+1)
	products[0] = scalarOf(1)
	for i := range x {
		products[i+1].Multiply(&products[i], &x[i])
	}
	return products
}
