package modular

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

var one = big.NewInt(1)

// A subject is one ring under test, with the modulus that it should obey.
type subject struct {
	*Ring
	name       string
	n, modulus *big.Int
}

// subjects returns both rings of each kernel that this machine has for n.
func subjects(n *big.Int) []subject {
	var all []subject
	add := func(kernel string, modSquare, modN *Ring) {
		all = append(all, subject{modSquare, kernel + "/N2", n, new(big.Int).Mul(n, n)},
			subject{modN, kernel + "/N", n, n})
	}
	if modSquare, modN, ok := newIFMA(n); ok {
		add("ifma", modSquare, modN)
	}
	if hasADX {
		modSquare, modN := newPortable(n, true)
		add("adx", modSquare, modN)
	}
	modSquare, modN := newPortable(n, false)
	add("portable", modSquare, modN)
	return all
}

func (s subject) from(x *big.Int) Residue {
	z := s.New()
	s.SetBytes(z, x.Bytes())
	return z
}

func (s subject) check(t *testing.T, what string, got Residue, want *big.Int) {
	t.Helper()
	out := bytes.Repeat([]byte{0xaa}, (s.modulus.BitLen()+7)/8)
	s.FillBytes(out, got)
	if want = new(big.Int).Mod(want, s.modulus); want.Cmp(new(big.Int).SetBytes(out)) != 0 {
		t.Fatalf("%s: %s with N = %x:\ngot  %x\nwant %x", s.name, what, s.n, out, want)
	}
}

// checkPair runs every operation on x and y, which are below N².
func (s subject) checkPair(t *testing.T, x, y *big.Int) {
	t.Helper()
	a, b, z := s.from(x), s.from(y), s.One()
	s.check(t, "SetBytes", a, x)
	product := mul(x, y)
	s.Mul(z, a, b)
	s.check(t, "Mul", z, product)
	s.Mul(b, a, b)
	s.check(t, "Mul in place", b, product)
	s.Square(a, a)
	s.check(t, "Square", a, mul(x, x))
}

func mul(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }

func plus(x *big.Int, y int64) *big.Int { return new(big.Int).Add(x, big.NewInt(y)) }

func randomBelow(limit *big.Int, seed byte) *big.Int {
	buffer := make([]byte, limit.BitLen()/8+8)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(buffer)
	x := new(big.Int).SetBytes(buffer)
	return x.Mod(x, limit)
}

func randomModulus(bits int) *big.Int {
	n := randomBelow(twoTo(bits), 0)
	return n.SetBit(n, 0, 1).SetBit(n, bits-1, 1)
}

// eachSubject tries a random modulus of each size, the least and the greatest.
func eachSubject(t *testing.T, test func(t *testing.T, s subject)) {
	for _, bits := range []int{2048, 2049, 3072, 4096} {
		t.Run(fmt.Sprint(bits), func(t *testing.T) {
			for _, n := range []*big.Int{randomModulus(bits), plus(twoTo(bits-1), 1), plus(twoTo(bits), -1)} {
				for _, s := range subjects(n) {
					test(t, s)
				}
			}
		})
	}
}

func TestEdgeValues(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		square := mul(s.n, s.n)
		values := []*big.Int{
			new(big.Int), one, plus(s.n, -1), s.n, plus(s.n, 1), mul(s.n, plus(s.n, -1)), plus(square, -1),
			plus(twoTo(52), -1), twoTo(64), plus(twoTo(2080), -1), twoTo(2080),
			plus(twoTo(square.BitLen()-1), -1), randomBelow(square, 1),
		}
		// Their Montgomery forms are all zeros or ones, so carries run far.
		for _, r := range []int{2080, (s.n.BitLen() + 511) / 512 * 512} {
			inverseR := new(big.Int).ModInverse(twoTo(r), square)
			greatestDigits := mul(plus(s.n, -1), new(big.Int).Sub(one, s.n))
			for _, form := range []*big.Int{one, twoTo(2040), plus(twoTo(2040), -1), greatestDigits} {
				x := mul(form, inverseR)
				values = append(values, x.Mod(x, square))
			}
		}
		for _, x := range values {
			for _, y := range values {
				s.checkPair(t, x, y)
			}
		}
	})
}

// Results are not fully reduced, so they must be good operands too.
func TestLongChains(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		x := randomBelow(s.modulus, 2)
		z, factor, want := s.One(), s.from(x), big.NewInt(1)
		for range 100 {
			s.Square(z, z)
			s.Mul(z, z, factor)
			want.Mod(mul(mul(want, want), x), s.modulus)
		}
		s.check(t, "a chain", z, want)
	})
}

func TestNewTakesTheKernelItNames(t *testing.T) {
	for _, bits := range []int{2048, 2049} {
		modSquare, modN := New(randomModulus(bits))
		for _, r := range []*Ring{modSquare, modN} {
			k, isPortable := r.kernel.(*portable)
			if isPortable == (bits == 2048 && Kernel() == "avx512-ifma") || isPortable && k.adx != hasADX {
				t.Errorf("%d bits: kernel is %T, and Kernel says %s", bits, r.kernel, Kernel())
			}
		}
	}
}

func FuzzArithmetic(f *testing.F) {
	ones := bytes.Repeat([]byte{0xff}, 512)
	f.Add([]byte{}, ones, ones[:260], uint8(0))
	f.Add(ones, ones[:261], []byte{1}, uint8(1))
	f.Add(randomModulus(2048).Bytes(), randomModulus(4090).Bytes(), ones, uint8(0))
	f.Fuzz(func(t *testing.T, nBytes, xBytes, yBytes []byte, size uint8) {
		bits := []int{2048, 2049, 2048, 3072, 2048, 4096}[size%6]
		reduced := func(b []byte, limit *big.Int) *big.Int { return new(big.Int).Mod(new(big.Int).SetBytes(b), limit) }
		n := reduced(nBytes, twoTo(bits))
		n.SetBit(n, 0, 1).SetBit(n, bits-1, 1)
		for _, s := range subjects(n) {
			s.checkPair(t, reduced(xBytes, mul(n, n)), reduced(yBytes, mul(n, n)))
		}
	})
}
