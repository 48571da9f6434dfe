package curve

import (
	"encoding/binary"
	"slices"
	"sync"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"
)

// domainTag is the tag with which all generators of G1 are hashed. The message
// is "f", "g" or "h", or for uᵢ, "u" and then i in eight big-endian bytes.
// Being hashes, they have no logarithms to each other that anyone knows.
const domainTag = "TMIX-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_"

var baseF, baseG, baseH = namedBase("f"), namedBase("g"), namedBase("h")

func namedBase(name string) func() *Base {
	return sync.OnceValue(func() *Base { return NewBase(hashToCurve(domainTag, []byte(name))[0]) })
}

// F returns the generator f.
func F() *Base { return baseF() }

// G returns the generator g. It is a hash, not the curve's standard generator.
func G() *Base { return baseG() }

// H returns the generator h.
func H() *Base { return baseH() }

var rowGenerators struct {
	sync.Mutex
	known []Point
}

// U returns the generators u₁ to uₙ. They are computed once and shared by all
// callers, which must not write to them.
func U(n int) []Point {
	rowGenerators.Lock()
	defer rowGenerators.Unlock()
	if have := len(rowGenerators.known); have < n {
		grown := slices.Grow(rowGenerators.known, n-have)[:n]
		hashRowGenerators(grown[have:], have+1)
		rowGenerators.known = grown
	}
	return rowGenerators.known[:n:n]
}

// hashRowGenerators sets u[i] to the generator numbered first + i.
func hashRowGenerators(u []Point, first int) {
	inBatches(len(u), adderSize, func(lo, hi int) {
		messages := make([][]byte, hi-lo)
		for i := range messages {
			messages[i] = binary.BigEndian.AppendUint64([]byte("u"), uint64(first+lo+i))
		}
		copy(u[lo:hi], hashToCurve(domainTag, messages...))
	})
}

// G2 returns ĝ, the standard generator of G2.
func G2() Point2 {
	_, _, _, g := bls12381.Generators()
	return g
}
