package edwards

import (
	"encoding/binary"
	"math/bits"

	"filippo.io/edwards25519"
)

// Denominator returns a positive d below 2^127 for which d·s is, but for its
// sign, below 2^126 modulo ℓ, as 32 bytes. It takes variable time.
func Denominator(s *edwards25519.Scalar) []byte {
	// Euclid's algorithm on ℓ and s, stopped half way. Throughout, r = ±d·s and
	// last = ∓lastD·s modulo ℓ, and r·lastD + last·d = ℓ, which keeps d short.
	last, lastD, r, d := order, integer{}, integerOf(s), integer{1}
	for r.length() > orderBits/2 {
		shift := last.length() - r.length()
		if last.below(r.shifted(shift)) {
			shift--
		}
		last, lastD = last.minus(r.shifted(shift)), lastD.minus(integer{}.minus(d.shifted(shift)))
		if last.below(r) {
			last, lastD, r, d = r, d, last, lastD
		}
	}
	data := make([]byte, 0, 32)
	for _, word := range d {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return data
}

// The integers of these three methods are not negative.

func (n integer) below(m integer) bool { return int64(n.minus(m)[3]) < 0 }

func (n integer) length() int {
	i := len(n) - 1
	for i > 0 && n[i] == 0 {
		i--
	}
	return 64*i + bits.Len64(n[i])
}

func (n integer) shifted(by int) integer {
	for ; by >= 64; by -= 64 {
		n = integer{0, n[0], n[1], n[2]}
	}
	up, down := uint(by), uint(64-by)
	return integer{n[0] << up, n[1]<<up | n[0]>>down, n[2]<<up | n[1]>>down, n[3]<<up | n[2]>>down}
}
