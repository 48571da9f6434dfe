package ristretto

import (
	"sync"

	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/crypto/ristretto/internal/field"
)

// keptComb has tables of 78 kB, which are short enough to read whole.
var keptComb = edwards.Comb{Teeth: 5, Spacing: 1}

// maxTeeth bounds the tables of [MulExpVarTime] at 2.3 MB for each base.
const maxTeeth = 11

// A Base is a point that is raised to many exponents. From its first use on it
// keeps 78 kB of tables. It is safe for concurrent use.
type Base struct {
	point  Point
	tables func() []edwards.Niels
}

// NewBase returns p as a base. It costs nothing until it is used.
func NewBase(p Point) *Base {
	return &Base{p, sync.OnceValue(func() []edwards.Niels {
		return keptComb.Tables(make([]edwards.Niels, keptComb.Size()), *p.affine())
	})}
}

// G returns the generator of RFC 9496.
func G() *Base { return generator }

var generator = NewBase(pointOf(edwards.Affine{
	X: field.Decimal("15112221349535400772501151409588531511454012693041857206046113283949847762202"),
	Y: field.Decimal("46316835694926478169428394003475163141307993866256225615783033603165251855960"),
}))

// Point returns the base itself.
func (b *Base) Point() Point { return b.point }

// Exp returns b raised to each exponent, in constant time.
func (b *Base) Exp(exponents ...Scalar) []Point { return MulExp(nil, Powers{b, exponents}) }

// Powers stands for the list of Base raised to each of Exponents.
type Powers struct {
	Base      *Base
	Exponents []Scalar
}

// MulExp multiplies lists together, row by row and in constant time: factors,
// unless that is nil, and each of powers.
func MulExp(factors []Point, powers ...Powers) []Point {
	return mulExp(factors, powers, func(k int, sums []edwards.Extended, s []edwards.Recoded) {
		keptComb.AddMultiples(sums, powers[k].Base.tables(), s)
	})
}

// MulExpVarTime is [MulExp] in variable time: what it reads from memory depends
// on the exponents. For long lists it builds wider tables, which last for the
// call, and is then about twice as fast.
func MulExpVarTime(factors []Point, powers ...Powers) []Point {
	comb := combFor(rows(factors, powers))
	tables := make([][]edwards.Niels, len(powers))
	for k, p := range powers {
		if comb == keptComb {
			tables[k] = p.Base.tables()
		} else {
			room, giveBack := tablesRoom.Borrow(comb.Size())
			defer giveBack()
			tables[k] = comb.Tables(room, *p.Base.point.affine())
		}
	}
	return mulExp(factors, powers, func(k int, sums []edwards.Extended, s []edwards.Recoded) {
		comb.AddMultiplesVarTime(sums, tables[k], s)
	})
}

// combFor returns the cheapest comb for n exponents. A new entry costs about as
// much as four additions, and the teeth as much as 500.
func combFor(n int) edwards.Comb {
	best, least := keptComb, int64(n)*int64(keptComb.Additions())
	for teeth := keptComb.Teeth + 1; teeth <= maxTeeth; teeth++ {
		c := edwards.Comb{Teeth: teeth, Spacing: 1}
		if cost := int64(500+4*c.Size()) + int64(n)*int64(c.Additions()); cost < least {
			best, least = c, cost
		}
	}
	return best
}

func rows(factors []Point, powers []Powers) int {
	n := len(factors)
	if factors == nil && len(powers) > 0 {
		n = len(powers[0].Exponents)
	}
	for _, p := range powers {
		mustMatch(n, len(p.Exponents))
	}
	return n
}

// mulExp has add take each of the powers into a batch of results.
func mulExp(factors []Point, powers []Powers, add func(k int, sums []edwards.Extended, s []edwards.Recoded)) []Point {
	return collect(rows(factors, powers), func(lo int, results []edwards.Extended) {
		for i := range results {
			if factors == nil {
				results[i] = edwards.Identity()
			} else {
				results[i].SetAffine(factors[lo+i].affine())
			}
		}
		for k, p := range powers {
			add(k, results, recode(p.Exponents[lo:][:len(results)]))
		}
	})
}
