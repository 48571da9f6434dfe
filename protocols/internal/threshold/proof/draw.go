package proof

import (
	"crypto/rand"
	"fmt"
	"sync"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
	"github.com/tracemix/tmix/internal/parallel"
)

// How many uniform bytes make a scalar of each kind.
const (
	uniformBytes      = 64
	hashedWeightBytes = 20
	secretWeightBytes = 16
)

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
