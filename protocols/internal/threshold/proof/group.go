package proof

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"
	"sync"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

type (
	point  = ristretto.Point
	scalar = ristretto.Scalar
)

const (
	// size is the length of a point's encoding, and of a scalar's.
	size = ristretto.PointSize

	// How many uniform bytes make a scalar of each kind.
	uniformBytes      = 64
	hashedWeightBytes = 20
	secretWeightBytes = 16

	// block is how many values come from one stream, so that a long list is drawn on all cores.
	block = 1024
)

// chunk is how many rows are worked on at once, which bounds the memory in use.
// It changes no result, and tests lower it.
var chunk = 1 << 15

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

func negative(x scalar) scalar { return *x.Negate(&x) }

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

// A source is an [oracle.Transcript] or an [oracle.Seed].
type source interface {
	Stream(label string) *oracle.Stream
}

// expand draws n scalars, each from width bytes.
func expand(from source, label string, n, width int) []scalar {
	scalars := make([]scalar, n)
	parallel.For(n, block, func(lo, hi int) {
		stream := from.Stream(fmt.Sprint(label, " ", lo/block))
		copy(scalars[lo:], ristretto.ReduceScalars(stream.Bytes((hi-lo)*width), width))
	})
	return scalars
}

func uniform(from source, label string, n int) []scalar { return expand(from, label, n, uniformBytes) }

// rowWeights returns the weights e for a statement.
func rowWeights(statement oracle.Transcript, n int) []scalar {
	return expand(statement, "weights", n, hashedWeightBytes)
}

// secretWeights returns a verifier's own weights, which no prover can foresee.
func secretWeights(n int) []scalar {
	return ristretto.ReduceScalars(randomBytes(n*secretWeightBytes), secretWeightBytes)
}

func randomBytes(n int) []byte {
	data := make([]byte, n)
	rand.Read(data)
	return data
}

// inChunks covers [0, n) with ranges of about equal length, in order.
func inChunks(n int, body func(lo, hi int)) {
	chunks := (n + chunk - 1) / chunk
	for k := range chunks {
		body(k*n/chunks, (k+1)*n/chunks)
	}
}

// exp returns base^x, in constant time.
func exp(base point, x scalar) point { return ristretto.ExpAll([]point{base}, x)[0][0] }

func expG(x scalar) point { return ristretto.G().Exp(x)[0] }

func over(a, b point) point { return ristretto.Div([]point{a}, []point{b})[0] }

func powers(base *ristretto.Base, exponents []scalar) ristretto.Powers {
	return ristretto.Powers{Base: base, Exponents: exponents}
}

// squares returns the encodings of the points' squares.
func squares(roots []point) []byte {
	_, data := ristretto.EncodeSquares(roots)
	return data
}

// powersOf returns base⁰, …, baseⁿ⁻¹.
func powersOf(base point, n int) []point {
	list := make([]point, 1, n+1)
	for len(list) < n {
		step, more := ristretto.Product(list[len(list)-1], base), min(len(list), n-len(list), chunk)
		list = append(list, ristretto.Mul(list[:more], slices.Repeat([]point{step}, more))...)
	}
	return list[:n]
}

// baseH returns h, whose logarithm nobody knows.
var baseH = sync.OnceValue(func() *ristretto.Base {
	return ristretto.NewBase(ristretto.Derive(oracle.New("threshold generators").Stream("h").Bytes(uniformBytes))[0])
})

var hashed struct {
	sync.Mutex
	u []point
}

// generators returns u₁, …, u_n. They are kept, since every shuffle needs them.
func generators(n int) []point {
	hashed.Lock()
	defer hashed.Unlock()
	if have := len(hashed.u); have < n {
		u := make([]point, n)
		done := copy(u, hashed.u[:have/block*block])
		parallel.For(n-done, block, func(lo, hi int) {
			stream := oracle.New("threshold generators").Stream(fmt.Sprint("u ", (done+lo)/block))
			copy(u[done+lo:], ristretto.Generators(stream.Bytes((hi-lo)*size)))
		})
		hashed.u = u
	}
	return hashed.u[:n:n]
}
