package edwards

import (
	"filippo.io/edwards25519"

	"github.com/tracemix/tmix/internal/parallel"
)

// A Comb is a way to multiply by tables (Hamburg, 2012). A scalar is written
// with digits ±1 only. One addition takes in Teeth of them, which lie Spacing
// apart, and there are enough tables to cover the scalar in Spacing rounds.
// With a Spacing of 1 nothing is doubled, which suits a base that stays.
type Comb struct{ Teeth, Spacing int }

func (c Comb) tables() int  { return (orderBits-1)/(c.Teeth*c.Spacing) + 1 }
func (c Comb) entries() int { return 1 << (c.Teeth - 1) }

// Size is the number of entries in all the tables of one point.
func (c Comb) Size() int { return c.tables() * c.entries() }

// Additions is the number of additions in one multiplication.
func (c Comb) Additions() int { return c.tables() * c.Spacing }

// Tables returns the tables of each point in turn. Entry j of a table is its
// last tooth, plus each earlier tooth whose bit in j is set, minus the others.
func (c Comb) Tables(points ...Affine) []Niels {
	// Each table's teeth, and each tooth doubled.
	type tooth struct{ once, twice Extended }
	teeth := make([]tooth, len(points)*c.tables()*c.Teeth)
	var p Extended
	for i := range teeth {
		if perPoint := c.tables() * c.Teeth; i%perPoint == 0 {
			p.SetAffine(&points[i/perPoint])
		} else {
			p.Double(c.Spacing - 1)
		}
		teeth[i].once = p
		p.Double(1)
		teeth[i].twice = p
	}

	const entriesAtOnce = 512
	size := c.entries()
	tables := make([]Niels, len(points)*c.Size())
	parallel.For(len(points)*c.tables(), entriesAtOnce/size, func(lo, hi int) {
		entries := make([]Extended, (hi-lo)*size)
		for t := lo; t < hi; t++ {
			table, own := entries[(t-lo)*size:], teeth[t*c.Teeth:][:c.Teeth]
			table[0] = own[0].once
			for k := 1; k < c.Teeth-1; k++ {
				table[0].Add(&own[k].once)
			}
			table[0].negate()
			table[0].Add(&own[c.Teeth-1].once)
			for k := range c.Teeth - 1 {
				for j := range 1 << k {
					table[1<<k+j] = table[j]
					table[1<<k+j].Add(&own[k].twice)
				}
			}
		}
		Normalize(entries, func(i int, a Affine) { tables[lo*size+i].SetAffine(&a) })
	})
	return tables
}

// A digit names an entry of a table, and whether to negate it.
type digit uint64

func (d digit) index() uint64  { return uint64(d >> 1) }
func (d digit) negate() uint64 { return uint64(d & 1) }

// A Recoded scalar has a set bit for each digit 1, and a clear one for each −1.
// Only the last digit is the other way round, as the sign of an integer is.
type Recoded struct{ n integer }

// Recode returns s as an odd number between −ℓ and ℓ, less its lowest bit.
func Recode(s *edwards25519.Scalar) Recoded {
	n := integerOf(s)
	even := n[0]&1 - 1
	n = n.minus(integer{order[0] & even, order[1] & even, order[2] & even, order[3] & even})
	return Recoded{integer{n[0]>>1 | n[1]<<63, n[1]>>1 | n[2]<<63, n[2]>>1 | n[3]<<63, uint64(int64(n[3]) >> 1)}}
}

// digit returns what s asks of one table in one round. last is 1 if the last
// tooth there is the last digit of s.
func (c Comb) digit(s *Recoded, table, round int, last uint64) digit {
	var w uint64
	if position := table*c.Teeth*c.Spacing + round; c.Spacing == 1 {
		w = s.n.window(position, c.Teeth)
	} else {
		for k := range c.Teeth {
			w |= s.n.window(position+k*c.Spacing, 1) << k
		}
	}
	negate := w>>(c.Teeth-1) ^ last ^ 1
	return digit((w^-negate)&uint64(c.entries()-1)<<1 | negate)
}

// isLast is the argument last of [Comb.digit].
func (c Comb) isLast(table, round int) uint64 {
	if table == c.tables()-1 && round == c.Spacing-1 {
		return 1
	}
	return 0
}

// Multiply sets each products[i] to s times point i of those that tables is for.
func (c Comb) Multiply(products []Extended, tables []Niels, s *Recoded) {
	for i := range products {
		products[i] = Identity()
	}
	var q Niels
	size, entries := c.Size(), c.entries()
	for round := c.Spacing - 1; round >= 0; round-- {
		for t := range c.tables() {
			d := c.digit(s, t, round, c.isLast(t, round))
			for i := range products {
				q.lookup(tables[i*size+t*entries:][:entries], d)
				products[i].AddNiels(&q, 0)
			}
		}
		for i := range products {
			products[i].Double(min(round, 1))
		}
	}
}

// AddMultiples adds to each sums[i] the multiple s[i] of the one point that
// tables is for. Spacing must be 1.
func (c Comb) AddMultiples(sums []Extended, tables []Niels, s []Recoded) {
	var q [2]Niels // an entry is found while the one before it is added
	for t := range c.tables() {
		table, last := tables[t*c.entries():][:c.entries()], c.isLast(t, 0)
		q[0].lookup(table, c.digit(&s[0], t, 0, last))
		for i := range sums {
			if i+1 < len(sums) {
				q[(i+1)&1].lookup(table, c.digit(&s[i+1], t, 0, last))
			}
			sums[i].AddNiels(&q[i&1], 0)
		}
	}
}

// AddMultiplesVarTime is [Comb.AddMultiples], but reads only the entries it needs.
func (c Comb) AddMultiplesVarTime(sums []Extended, tables []Niels, s []Recoded) {
	for t := range c.tables() {
		table, last := tables[t*c.entries():][:c.entries()], c.isLast(t, 0)
		next := c.digit(&s[0], t, 0, last)
		for i := range sums {
			d := next
			if i+1 < len(sums) {
				next = c.digit(&s[i+1], t, 0, last)
				prefetch(&table[next.index()].plus)
			}
			sums[i].AddNiels(&table[d.index()], d.negate())
		}
	}
}
