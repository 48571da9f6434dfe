package ristretto_test

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"testing"

	reference "github.com/gtank/ristretto255"
	"pgregory.net/rapid"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// A source makes test values from one seed. One in eight is an edge case.
type source struct {
	*rand.Rand
	stream *rand.ChaCha8
}

func newSource(seed uint64) source {
	var key [32]byte
	new(big.Int).SetUint64(seed).FillBytes(key[:])
	stream := rand.NewChaCha8(key)
	return source{rand.New(stream), stream}
}

// forAll checks a property on lists of up to most items.
func forAll(t *testing.T, most int, property func(t rapid.TB, s source, n int)) {
	rapid.Check(t, func(t *rapid.T) {
		property(t, newSource(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(0, most).Draw(t, "n"))
	})
}

func (s source) bytes(n int) []byte {
	data := make([]byte, n)
	_, _ = s.stream.Read(data)
	return data
}

func (s source) scalars(n int) []ristretto.Scalar {
	scalars := ristretto.ReduceScalars(s.bytes(64*n), 64)
	for i := range scalars {
		if s.IntN(8) == 0 { // ±2^k, and its neighbours
			edge := new(big.Int).Lsh(big.NewInt(int64(s.IntN(3)-1)), uint(s.IntN(254)))
			scalars[i] = ristretto.ScalarOf(edge.Add(edge, big.NewInt(int64(s.IntN(3)-1))))
		}
	}
	return scalars
}

// signed returns scalars of either sign, and of up to size bytes.
func (s source) signed(n, size int) []ristretto.Scalar {
	scalars := ristretto.ReduceScalars(s.bytes(size*n), size)
	for i := range scalars {
		if s.IntN(2) == 0 {
			scalars[i].Negate(&scalars[i])
		}
	}
	return scalars
}

func (s source) points(n int) []ristretto.Point {
	points := ristretto.Generators(s.bytes(32 * n))
	for i := range points {
		switch s.IntN(24) {
		case 0:
			points[i] = ristretto.Point{}
		case 1:
			points[i] = points[0]
		case 2: // the identity, in any of its four forms
			again, _ := ristretto.ParsePoints(ristretto.EncodePoints(points[i]))
			points[i] = ristretto.Div(points[i:i+1], again)[0]
		}
	}
	return points
}

func element(p ristretto.Point) *reference.Element {
	e := reference.NewElement()
	if err := e.Decode(ristretto.EncodePoints(p)); err != nil {
		panic(err)
	}
	return e
}

func power(p ristretto.Point, s ristretto.Scalar) *reference.Element {
	exponent := reference.NewScalar()
	if err := exponent.Decode(s.Bytes()); err != nil {
		panic(err)
	}
	return reference.NewElement().ScalarMult(exponent, element(p))
}

func product(factors ...*reference.Element) *reference.Element {
	e := reference.NewElement().Zero()
	for _, factor := range factors {
		e.Add(e, factor)
	}
	return e
}

// agree holds a list of n points to the reference.
func agree(t rapid.TB, what string, got []ristretto.Point, n int, want func(i int) *reference.Element) {
	t.Helper()
	if len(got) != n {
		t.Fatalf("%s gave %d points, want %d", what, len(got), n)
	}
	data := ristretto.EncodePoints(got...)
	for i := range got {
		if own, wanted := data[32*i:][:32], want(i).Encode(nil); !bytes.Equal(own, wanted) {
			t.Fatalf("%s: point %d of %d is %x, want %x", what, i, n, own, wanted)
		}
	}
}
