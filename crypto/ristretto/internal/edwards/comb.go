package edwards

import "github.com/tracemix/tmix/internal/parallel"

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

type tooth struct{ once, twice Extended }

var (
	teethRoom   Pool[tooth]
	entriesRoom Pool[Extended]
)

// setTeeth fills in the teeth of each table of each point in turn.
func (c Comb) setTeeth(teeth []tooth, points []Affine) {
	each, multiples := c.tables()*c.Teeth, make([]Extended, len(points))
	for i := range points {
		multiples[i].SetAffine(&points[i])
	}
	inGangs(multiples, func(lo int, g *gang) {
		for k := range each {
			if k > 0 {
				g.double(c.Spacing - 1)
			}
			for lane := range g.points {
				teeth[(lo+lane)*each+k].once = *g.read(lane)
			}
			g.double(1)
			for lane := range g.points {
				teeth[(lo+lane)*each+k].twice = *g.read(lane)
			}
		}
	})
}

// Tables fills in and returns tables, [Comb.Size] entries for each point in turn. Entry j of
// a table is its last tooth, plus each earlier tooth whose bit in j is set, minus the others.
func (c Comb) Tables(tables []Niels, points ...Affine) []Niels {
	teeth, giveBack := teethRoom.Borrow(len(points) * c.tables() * c.Teeth)
	defer giveBack()
	c.setTeeth(teeth, points)
	const entriesAtOnce = 512
	size := c.entries()
	parallel.For(len(points)*c.tables(), entriesAtOnce/size, func(lo, hi int) {
		entries, giveBack := entriesRoom.Borrow((hi - lo) * size)
		defer giveBack()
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
