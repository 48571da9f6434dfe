package modular

import (
	"math/big"
	"math/bits"
)

// portable is the kernel of either ring on any processor. It leaves all long
// loops to math/big, which has assembly for them. Modulo N it keeps x as it is,
// and modulo N² as digits a and b below N with x = a + b·N.
type portable struct {
	n         *big.Int
	words     int // in N, and so in one digit
	twoDigits bool
	// reciprocal is ⌊B^(2·words+1)/N⌋, where B is the base of math/big's words.
	reciprocal *big.Int
}

func newPortable(n *big.Int) (modSquare, modN *Ring) {
	words := len(n.Bits())
	reciprocal := new(big.Int).Lsh(one, uint(2*words+1)*bits.UintSize)
	reciprocal.Quo(reciprocal, n)
	return newRing(&portable{n, words, true, reciprocal}, 2*words),
		newRing(&portable{n, words, false, reciprocal}, words)
}

func (k *portable) setBytes(z Residue, x []byte) {
	s := getScratch()
	defer s.release()
	k.divide(s, s.low.SetBytes(x))
	store(z[:k.words], &s.low)
	if k.twoDigits {
		store(z[k.words:], &s.quotient)
	}
}

func (k *portable) fillBytes(out []byte, x Residue) {
	s := getScratch()
	defer s.release()
	s.product.Mul(view(x[k.words:]), k.n)
	putBytes(out, s.product.Add(&s.product, view(x[:k.words])))
}

func (k *portable) mul(z, x, y Residue) {
	s := getScratch()
	defer s.release()
	a, c := view(x[:k.words]), view(y[:k.words])
	s.low.Mul(a, c)
	if k.twoDigits {
		s.high.Add(s.product.Mul(a, view(y[k.words:])), s.partial.Mul(view(x[k.words:]), c))
	}
	k.reduce(z, s)
}

func (k *portable) square(z, x Residue) {
	s := getScratch()
	defer s.release()
	a := view(x[:k.words])
	s.low.Mul(a, a)
	if k.twoDigits {
		s.high.Lsh(s.product.Mul(a, view(x[k.words:])), 1)
	}
	k.reduce(z, s)
}

// reduce sets z to s.low + s.high·N.
func (k *portable) reduce(z Residue, s *scratch) {
	k.divide(s, &s.low)
	store(z[:k.words], &s.low)
	if k.twoDigits {
		k.divide(s, s.high.Add(&s.high, &s.quotient))
		store(z[k.words:], &s.high)
	}
}

// divide sets s.quotient to ⌊t/N⌋ and t to the remainder, for t below B·N², by
// Barrett's method. Of each of its two products only one half matters, so it
// leaves out the quarter that lies wholly in the other half.
func (k *portable) divide(s *scratch, t *big.Int) {
	// The estimate is at most 3 too low: by 1 for each of the words cut from t,
	// the rounding of the reciprocal, and the quarter left out.
	half := k.words/2 + 1
	top := above(t, k.words-1)
	s.product.Mul(k.reciprocal, above(top, half))
	s.partial.Mul(above(k.reciprocal, half), below(top, half))
	q := s.quotient.Set(above(s.product.Add(&s.product, &s.partial), k.words+2-half))

	// So t − q·N is below 4·N, and its lowest words+1 words are all of it.
	s.partial.Mul(below(k.n, k.words+1-half), above(q, half))
	s.partial.Lsh(&s.partial, uint(half)*bits.UintSize)
	s.product.Mul(k.n, below(q, half))
	t.Sub(t, s.product.Add(&s.product, &s.partial))
	t.SetBits(t.Bits()[:min(len(t.Bits()), k.words+1)])

	for t.Cmp(k.n) >= 0 {
		t.Sub(t, k.n)
		q.Add(q, one)
	}
}
