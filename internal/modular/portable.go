package modular

import (
	"math/big"
	"math/bits"
	"slices"
)

const (
	blockWords = 8
	maxWords   = 4096 / bits.UintSize
)

// portable is the kernel of either ring on any processor. A digit is some
// blocks of eight words, and R is just above it. That leaves no slack, so
// digits are always reduced below N.
type portable struct {
	n         []big.Word // as a digit
	inverse   uint       // −1/N modulo a word
	twoDigits bool
	adx       bool    // the two inner loops are those of adx_amd64.go
	r3        Residue // R³, not in Montgomery form
}

type (
	narrow = [maxWords]big.Word     // room for a digit
	wide   = [2 * maxWords]big.Word // and for a product of two
)

func newPortable(n *big.Int, adx bool) (modSquare, modN *Ring) {
	words := (len(n.Bits()) + blockWords - 1) / blockWords * blockWords
	single := portable{n: make([]big.Word, words), adx: adx, r3: make(Residue, 2*words)}
	single.inverse = -uint(new(big.Int).ModInverse(n, twoTo(bits.UintSize)).Uint64())
	a, b := digitsOf(twoTo(3*words*bits.UintSize), n)
	copy(single.n, n.Bits())
	copy(single.r3, a.Bits())
	copy(single.r3[words:], b.Bits())
	double := single
	double.twoDigits = true
	return newRing(&double, 2*words), newRing(&single, words)
}

func (k *portable) mul(z, x, y Residue) {
	var t wide
	k.addMul(&t, x, y)
	if !k.twoDigits {
		k.reduce(z, &t, 0)
		return
	}
	var first narrow // z may be x or y, which are still needed
	w := len(k.n)
	k.carryOver(first[:], &t)
	k.reduce(z[w:], &t, k.addMul(&t, x[w:], y)+k.addMul(&t, x, y[w:]))
	copy(z, first[:w])
}

func (k *portable) square(z, x Residue) {
	if !k.twoDigits {
		k.mul(z, x, x)
		return
	}
	var t wide
	var first, twice narrow
	w := len(k.n)
	k.addMul(&t, x, x)
	k.carryOver(first[:], &t)
	var top big.Word
	for i, word := range x[w:] {
		twice[i], top = word<<1|top, word>>(bits.UintSize-1)
	}
	k.trim(twice[:w], uint(top))
	k.reduce(z[w:], &t, k.addMul(&t, twice[:], x))
	copy(z, first[:w])
}

// setBytes reduces x as if it were a product, which gives x/R, and then multiplies by R³.
func (k *portable) setBytes(z Residue, x []byte) {
	var t wide
	getWords(t[:], x)
	if k.twoDigits {
		k.carryOver(z, &t)
	}
	k.reduce(z[len(z)-len(k.n):], &t, 0)
	k.mul(z, z, k.r3)
}

// fillBytes multiplies by 1, for which the products are the digits themselves.
func (k *portable) fillBytes(out []byte, x Residue) {
	var t, value wide
	w := len(k.n)
	copy(t[:], x[:w])
	if !k.twoDigits {
		k.reduce(value[:], &t, 0)
		putWords(out, value[:w])
		return
	}
	var b narrow
	k.carryOver(value[:], &t)
	k.reduce(b[:], &t, addWords(t[:2*w], x[w:]))
	// Modulo N², a − b·N is a + (N − b)·N.
	if slices.Max(b[:w]) != 0 {
		subtract(b[:w], k.n, b[:w])
		k.addMul(&value, b[:], k.n)
	}
	putWords(out, value[:2*w])
}

// addMul adds to t the product of the first digits of x and y, and returns the carry.
func (k *portable) addMul(t *wide, x, y []big.Word) (carry uint) {
	w := len(k.n)
	x, y = x[:w], y[:w]
	if k.adx {
		return addMulADX(t, x, y)
	}
	// math/big has assembly for most processors, but offers no reduction.
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	return addWords(t[:2*w], s.product.Mul(load(&s.x, x), load(&s.y, y)).Bits())
}

// reduce sets the digit z to (t + top·R²)/R modulo N, and leaves the quotient q
// in the lower half of t. It returns how often it took N away at the end.
func (k *portable) reduce(z []big.Word, t *wide, top uint) int {
	w := len(k.n)
	var carry uint
	if k.adx {
		carry = reduceADX(t, k.n, k.inverse)
	} else {
		for i := range w {
			q := uint(t[i]) * k.inverse
			t[i+w], carry = add(t[i+w], addMulWord(t[i:], k.n, q), carry)
			t[i] = big.Word(q)
		}
	}
	copy(z[:w], t[w:])
	return k.trim(z[:w], top+carry)
}

// carryOver reduces t, which is below N·R, to a result's first digit. It leaves
// in t what the second digit starts from.
func (k *portable) carryOver(first []big.Word, t *wide) {
	upper := t[len(k.n):][:len(k.n)]
	if k.reduce(first, t, 0) == 0 {
		clear(upper)
		return
	}
	// The first digit has lost N, so the second must lose 1, or gain N − 1.
	copy(upper, k.n)
	upper[0]--
}

// trim brings z + top·R below N, and counts the subtractions.
func (k *portable) trim(z []big.Word, top uint) (count int) {
	for ; top > 0 || !less(z, k.n); count++ {
		top -= subtract(z, z, k.n)
	}
	return count
}
