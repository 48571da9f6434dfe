package edwards

import "filippo.io/edwards25519"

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

// digit returns what s asks of one table in one round.
func (c Comb) digit(s *Recoded, table, round int) digit {
	var w uint64
	position := table*c.Teeth*c.Spacing + round
	if c.Spacing == 1 {
		w = s.n.window(position, c.Teeth)
	} else {
		for k := range c.Teeth {
			w |= s.n.window(position+k*c.Spacing, 1) << k
		}
	}
	negate := w>>(uint(c.Teeth-1)&63) ^ 1
	if round == c.Spacing-1 && (table+1)*c.Teeth*c.Spacing >= orderBits { // the last digit
		negate ^= 1
	}
	return digit((w^-negate)&uint64(c.entries()-1)<<1 | negate)
}

// Multiply sets each products[i] to a multiple of point i of those that tables
// is for. s has a scalar for each, or one for all.
func (c Comb) Multiply(products []Extended, tables []Niels, s []Recoded) {
	setIdentity(products)
	count, entries := c.tables(), c.entries()
	inGangs(products, func(lo int, g *gang) {
		var found [Lanes]Niels
		a := addendsOf(&found)
		for round := c.Spacing - 1; round >= 0; round-- {
			for t := range count {
				var d digit
				for lane := range g.points {
					if lane == 0 || len(s) > 1 {
						d = c.digit(&s[min(lo+lane, len(s)-1)], t, round)
					}
					found[lane].lookup(tables[((lo+lane)*count+t)*entries:][:entries], d)
				}
				g.add(&a)
			}
			g.double(min(round, 1))
		}
	})
}

// AddMultiples adds to each sums[i] the multiple s[i] of the one point that
// tables is for. Spacing must be 1.
func (c Comb) AddMultiples(sums []Extended, tables []Niels, s []Recoded) {
	count, entries := c.tables(), c.entries()
	inGangs(sums, func(lo int, g *gang) {
		var found [Lanes]Niels
		a := addendsOf(&found)
		for t := range count {
			for lane := range g.points {
				found[lane].lookup(tables[t*entries:][:entries], c.digit(&s[lo+lane], t, 0))
			}
			g.add(&a)
		}
	})
}

// AddMultiplesVarTime is [Comb.AddMultiples], but reads only the entries it needs.
func (c Comb) AddMultiplesVarTime(sums []Extended, tables []Niels, s []Recoded) {
	count, entries := c.tables(), c.entries()
	inGangs(sums, func(lo int, g *gang) {
		var a [2]addends // entries are fetched while those before them are added
		for t := range count + 1 {
			for lane := 0; lane < len(g.points) && t < count; lane++ {
				d := c.digit(&s[lo+lane], t, 0)
				entry := &tables[t*entries+int(d.index())]
				prefetch(entry)
				a[t&1].points[lane], a[t&1].negate[lane] = entry, d.negate()
			}
			if t > 0 {
				g.add(&a[t&1^1])
			}
		}
	})
}
