package residue

import (
	"fmt"
	"math/big"

	"github.com/tracemix/tmix/internal/modular"
	"github.com/tracemix/tmix/internal/parallel"
)

// inversionBatch is how many divisions share one inversion.
const inversionBatch = 512

// Exp returns the list of l[i]^e, for e ≥ 0.
func (l List) Exp(e *big.Int) List {
	mustNotBeNegative(e)
	return l.group.fill(l.Len(), 1, func(z modular.Residue, i int) {
		l.load(z, i)
		copy(z, power(l.group.ring, z, e))
	})
}

// Mul returns the list of l[i]·other[i].
func (l List) Mul(other List) List {
	l.group.mustBe(other.group)
	l.mustHave(other.Len())
	return l.combine(cheapGrain, other.load)
}

// MulExp returns the list of l[i]·b^exps[i], with exponents as for [Base.Exp].
func (l List) MulExp(b *Base, exps []*big.Int) List {
	l.group.mustBe(b.element.group)
	l.mustHave(len(exps))
	b.expect(exps...)
	return l.combine(cheapGrain/8, func(z modular.Residue, i int) { b.raise(z, exps[i]) })
}

// combine multiplies each element by what factor writes to z.
func (l List) combine(grain int, factor func(z modular.Residue, i int)) List {
	g := l.group
	products := g.newList(l.Len())
	parallel.For(l.Len(), grain, func(lo, hi int) {
		x, y := g.ring.New(), g.ring.New()
		for i := lo; i < hi; i++ {
			l.load(x, i)
			factor(y, i)
			g.ring.Mul(x, x, y)
			g.encode(products.bytesAt(i), x)
		}
	})
	return products
}

// Div returns the list of l[i]/divisors[i]. It fails if a divisor shares a
// factor with N, and names the first that does, counting from 1.
func (l List) Div(divisors List) (List, error) {
	l.group.mustBe(divisors.group)
	l.mustHave(divisors.Len())
	quotients := l.group.newList(l.Len())
	err := firstError(l.Len(), inversionBatch, func(lo, hi int) error {
		if divide(quotients.Slice(lo, hi), l.Slice(lo, hi), divisors.Slice(lo, hi)) {
			return nil
		}
		// The product has no inverse, so one of its factors has none.
		for i := lo; ; i++ {
			if _, ok := divisors.At(i).Inverse(); !ok {
				return fmt.Errorf("element %d has no inverse: it shares a factor with N", i+1)
			}
		}
	})
	if err != nil {
		return List{}, err
	}
	return quotients, nil
}

// divide fills quotients by Montgomery's trick: it inverts the product of all
// divisors, if it can, and peels them off it one by one.
func divide(quotients, dividends, divisors List) bool {
	g, ring, n := divisors.group, divisors.group.ring, divisors.Len()
	loaded, scaled := ring.Vector(n), ring.Vector(n)
	product := ring.One()
	for i := range n {
		dividends.load(scaled.At(i), i)
		ring.Mul(scaled.At(i), scaled.At(i), product)
		divisors.load(loaded.At(i), i)
		ring.Mul(product, product, loaded.At(i))
	}
	inverse, ok := Element{g, product}.Inverse()
	if !ok {
		return false
	}
	for i := n - 1; i >= 0; i-- {
		ring.Mul(scaled.At(i), scaled.At(i), inverse.value)
		g.encode(quotients.bytesAt(i), scaled.At(i))
		ring.Mul(inverse.value, inverse.value, loaded.At(i))
	}
	return true
}

func (l List) mustHave(n int) {
	if l.Len() != n {
		panic(fmt.Sprintf("residue: a list of %d elements is paired with %d values", l.Len(), n))
	}
}
