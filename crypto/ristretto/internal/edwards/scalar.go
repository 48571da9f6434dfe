package edwards

import (
	"encoding/binary"
	"math/bits"

	"filippo.io/edwards25519"
)

// An integer has 256 bits, lowest word first, and is in two's complement.
type integer [4]uint64

// order is ℓ, which has orderBits bits.
var order = integer{0x5812631a5cf5d3ed, 0x14def9dea2f79cd6, 0, 1 << 60}

const orderBits = 253

func integerOf(s *edwards25519.Scalar) (n integer) {
	data := s.Bytes()
	for i := range n {
		n[i] = binary.LittleEndian.Uint64(data[8*i:])
	}
	return n
}

func (n integer) minus(m integer) integer {
	var borrow uint64
	for i := range n {
		n[i], borrow = bits.Sub64(n[i], m[i], borrow)
	}
	return n
}

// window returns width bits from a position on, which may lie past the last word.
func (n *integer) window(position, width int) uint64 {
	lo := uint64(int64(n[3]) >> 63)
	hi, i, shift := lo, position>>6, uint(position&63)
	if i < len(n) {
		lo = n[i]
	}
	if i+1 < len(n) {
		hi = n[i+1]
	}
	return (lo>>shift | hi<<1<<(63-shift)) & (1<<uint(width&63) - 1)
}

// A Signed is a public scalar as the integer nearest to zero, so that a short
// negative number is as cheap as a short positive one.
type Signed struct {
	n    integer
	bits int // how many it takes, with its sign; none for zero
}

// SignedOf converts s, in variable time.
func SignedOf(s *edwards25519.Scalar) Signed {
	n := integerOf(s)
	if n[3] >= order[3]/2 {
		n = n.minus(order)
	}
	sign := uint64(int64(n[3]) >> 63)
	for i := len(n) - 1; i >= 0; i-- {
		if n[i] != sign {
			return Signed{n, 64*i + bits.Len64(n[i]^sign) + 1}
		}
	}
	return Signed{n, int(sign & 1)}
}

// booth returns the digit of s at a position, from −2^(width−1) to 2^(width−1).
// A window's top bit counts as negative, and the next window makes up for it,
// so no digit waits for a carry.
func (s *Signed) booth(position, width int) int {
	var w uint64
	if position == 0 {
		w = s.n[0] << 1 & (2<<width - 1)
	} else {
		w = s.n.window(position-1, width+1)
	}
	return int((w+1)>>1) - int(w>>width<<width)
}

// nonAdjacent returns the digits of s, lowest first. Each is −1, 0 or 1, and
// about a third are not 0. They are the differences of the bits of 3s and s.
func (s *Signed) nonAdjacent() []int8 {
	negated := integer{}.minus(s.n)
	triple := s.n.minus(negated).minus(negated)
	digits := make([]int8, s.bits+1)
	for i := range digits {
		digits[i] = int8(triple.window(i+1, 1)) - int8(s.n.window(i+1, 1))
	}
	return digits
}
