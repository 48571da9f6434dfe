package ristretto_test

import (
	"bytes"
	"math/big"
	"slices"
	"strings"
	"testing"

	reference "github.com/gtank/ristretto255"
	"pgregory.net/rapid"

	"github.com/tracemix/tmix/crypto/ristretto"
)

func littleEndian(n *big.Int) []byte {
	data := n.FillBytes(make([]byte, 32))
	slices.Reverse(data)
	return data
}

// edgeEncodings returns the numbers near 0, p, 2²⁵⁵ and 2²⁵⁶, and ±√−1.
func edgeEncodings() (data []byte) {
	top := new(big.Int).Lsh(big.NewInt(1), 255)
	for i := range int64(40) {
		n := big.NewInt(i)
		below := new(big.Int).Sub(top, big.NewInt(i+1))
		for _, edge := range []*big.Int{n, below, new(big.Int).Add(top, n), new(big.Int).Add(top, below)} {
			data = append(data, littleEndian(edge)...)
		}
	}
	p := new(big.Int).Sub(top, big.NewInt(19))
	i := new(big.Int).ModSqrt(new(big.Int).Sub(p, big.NewInt(1)), p)
	return slices.Concat(data, littleEndian(i), littleEndian(new(big.Int).Sub(p, i)))
}

func TestParseEach(t *testing.T) {
	check := func(t rapid.TB, data []byte) {
		points, valid := ristretto.ParseEach(data)
		agree(t, "ParseEach", points, len(data)/32, func(i int) *reference.Element {
			e := reference.NewElement()
			err := e.Decode(data[32*i:][:32])
			if valid[i] != (err == nil) {
				t.Fatalf("%x is valid: %t, but the reference says %v", data[32*i:][:32], valid[i], err)
			}
			if err != nil {
				return e.Zero()
			}
			return e
		})
	}
	check(t, edgeEncodings())
	forAll(t, 80, func(t rapid.TB, s source, n int) {
		data := s.bytes(32 * n)
		for i := range n {
			if s.IntN(4) > 0 {
				data[32*i] &^= 1
				data[32*i+31] &^= 0x80
			}
		}
		check(t, data)
	})
}

func TestParsingNamesTheFirstFault(t *testing.T) {
	s := newSource(1)
	spoil := func(data []byte) []byte {
		data[32*70+31], data[32*200+31] = 0xff, 0xff
		return data
	}
	points := func(data []byte) error { _, err := ristretto.ParsePoints(data); return err }
	scalars := func(data []byte) error { _, err := ristretto.ParseScalars(data); return err }
	for want, err := range map[string]error{
		"point 70 is not a canonical":                points(spoil(ristretto.EncodePoints(s.points(300)...))),
		"33 bytes are not a whole number of points":  points(make([]byte, 33)),
		"scalar 70 is not below":                     scalars(spoil(ristretto.EncodeScalars(s.scalars(300)...))),
		"scalar 0 is not below":                      scalars(littleEndian(order)),
		"31 bytes are not a whole number of scalars": scalars(make([]byte, 31)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

var order, _ = new(big.Int).SetString("1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed", 16)

func TestScalars(t *testing.T) {
	forAll(t, 5, func(t rapid.TB, s source, n int) {
		size := 1 + s.IntN(64)
		data := s.bytes(n * size)
		encoded := ristretto.EncodeScalars(ristretto.ReduceScalars(data, size)...)
		parsed, err := ristretto.ParseScalars(encoded)
		if err != nil || len(parsed) != n {
			t.Fatalf("parsed %d of %d: %v", len(parsed), n, err)
		}
		for i := range n {
			slices.Reverse(data[i*size:][:size])
			number := new(big.Int).SetBytes(data[i*size:][:size])
			if want := littleEndian(new(big.Int).Mod(number, order)); !bytes.Equal(parsed[i].Bytes(), want) {
				t.Fatalf("%v reduces to %x, want %x", number, parsed[i].Bytes(), want)
			}
			if negated := ristretto.ScalarOf(number.Neg(number)); negated.Negate(&negated).Equal(&parsed[i]) != 1 {
				t.Fatalf("ScalarOf(%v) is wrong", number)
			}
		}
	})
}

func TestEncodeSquares(t *testing.T) {
	check := func(t rapid.TB, s source, n int) {
		roots := s.points(n)
		squares, data := ristretto.EncodeSquares(roots)
		agree(t, "EncodeSquares", squares, n, func(i int) *reference.Element { return product(element(roots[i]), element(roots[i])) })
		if !bytes.Equal(data, ristretto.EncodePoints(squares...)) {
			t.Fatal("the encodings are not the squares'")
		}
	}
	forAll(t, 20, check)
	check(t, newSource(1), 600)
}

func TestHashing(t *testing.T) {
	check := func(t rapid.TB, data []byte) {
		agree(t, "Derive", ristretto.Derive(data), len(data)/64, func(i int) *reference.Element {
			return reference.NewElement().FromUniformBytes(data[64*i:][:64])
		})
		agree(t, "Generators", ristretto.Generators(data), len(data)/32, func(i int) *reference.Element {
			return reference.NewElement().FromUniformBytes(slices.Concat(data[32*i:][:32], make([]byte, 32)))
		})
	}
	check(t, edgeEncodings())
	check(t, newSource(1).bytes(64*300))
	forAll(t, 10, func(t rapid.TB, s source, n int) { check(t, s.bytes(64*n)) })
}

func TestEmbed(t *testing.T) {
	forAll(t, 20, func(t rapid.TB, s source, n int) {
		const size = ristretto.PieceSize
		pieces := slices.Concat(s.bytes(n*size), make([]byte, size), bytes.Repeat([]byte{0xff}, size))
		var got []byte
		for encoding := range slices.Chunk(ristretto.EncodePoints(ristretto.Embed(pieces, s.bytes)...), 32) {
			got = append(got, encoding[1:31]...)
		}
		if !bytes.Equal(got, pieces) {
			t.Fatalf("got %x, want %x", got, pieces)
		}
	})
}
