package field

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	reference "filippo.io/edwards25519/field"
	"pgregory.net/rapid"
)

// edges has the forms of numbers near 0, p, 2p and 2²⁵⁶, where carries wrap.
func edges() (list []Element) {
	const ones = math.MaxUint64
	for _, n := range []uint64{0, 1, 17, 18, 19, 36, 37, 38} {
		list = append(list, Element{n}, Element{n, 0, 0, 1 << 63},
			Element{ones - n, ones, ones, lowBits}, Element{ones - n, ones, ones, ones})
	}
	return append(list, SqrtMinusOne)
}

var words = rapid.OneOf(rapid.Uint64(), rapid.SampledFrom([]uint64{0, 1 << 63, lowBits, math.MaxUint64}),
	rapid.Map(rapid.Uint64(), func(n uint64) uint64 { return n * 0x9e3779b97f4a7c15 }))

var elements = rapid.OneOf(rapid.SampledFrom(edges()),
	rapid.Map(rapid.SliceOfN(words, 4, 4), func(w []uint64) Element { return Element(w) }))

func raw(x Element) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, x)
	return data
}

func convert(x Element) *reference.Element {
	r, _ := new(reference.Element).SetWideBytes(append(raw(x), make([]byte, Size)...))
	return r
}

func agree(t rapid.TB, what string, got *Element, want *reference.Element) {
	t.Helper()
	data := make([]byte, Size)
	if got.PutBytes(data); !bytes.Equal(data, want.Bytes()) {
		t.Fatalf("%s is %x, want %x", what, data, want.Bytes())
	}
}

func checkPair(t rapid.TB, x, y Element) {
	var z Element
	var r reference.Element
	a, b := convert(x), convert(y)
	agree(t, "x", &x, a)
	agree(t, "x + y", z.Add(&x, &y), r.Add(a, b))
	agree(t, "x − y", z.Sub(&x, &y), r.Subtract(a, b))
	agree(t, "x·y", z.Mul(&x, &y), r.Multiply(a, b))
	mulPortable(&z, &x, &y)
	agree(t, "the portable x·y", &z, &r)
	z.squareTimes(&x, 2)
	agree(t, "x⁴", &z, r.Square(r.Square(a)))
	z = x
	agree(t, "|x|", z.Abs(), r.Absolute(a))
	if int(x.Equal(&y)) != a.Equal(b) || int(x.IsNegative()) != a.IsNegative() {
		t.Fatalf("%x and %x compare wrongly", x, y)
	}
	if canonical := z.SetBytes(raw(x)) == 1; canonical != bytes.Equal(raw(x), a.Bytes()) {
		t.Fatalf("%x is canonical: %t", x, canonical)
	}
}

func TestArithmetic(t *testing.T) {
	for _, x := range edges() {
		for _, y := range edges() {
			checkPair(t, x, y)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			checkPair(t, elements.Draw(t, "x"), elements.Draw(t, "y"))
		}
	})
}

func TestInvSqrts(t *testing.T) {
	check := func(t rapid.TB, x []Element) {
		roots := slices.Clone(x)
		wasSquare := InvSqrts(roots)
		for i := range x {
			want, square := new(reference.Element).SqrtRatio(convert(One), convert(x[i]))
			agree(t, "the root", roots[i].Abs(), want)
			if int(wasSquare[i]) != square {
				t.Fatalf("%x is a square: %d", x[i], wasSquare[i])
			}
		}
	}
	for x := range slices.Chunk(edges(), Lanes) {
		check(t, x)
	}
	rapid.Check(t, func(t *rapid.T) { check(t, rapid.SliceOfN(elements, 0, Lanes).Draw(t, "x")) })
}

func TestInvertAll(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOf(elements.Filter(func(x Element) bool { return x.IsZero() == 0 })).Draw(t, "x")
		inverses := make([]Element, len(x))
		InvertAll(inverses, x)
		for i := range x {
			agree(t, "the inverse", &inverses[i], new(reference.Element).Invert(convert(x[i])))
		}
	})
}
