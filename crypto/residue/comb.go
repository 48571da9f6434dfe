package residue

import (
	"math/big"

	"github.com/tracemix/tmix/internal/modular"
	"github.com/tracemix/tmix/internal/parallel"
)

// maxTableBytes bounds one table, so that those of the protocol's five bases
// stay within 50 MB.
const maxTableBytes = 10_000_000

// A combShape lays out a fixed-base table after Lim and Lee (1994). An exponent
// is cut into blocks of teeth·gap bits. One look-up serves teeth bits of a block,
// which lie gap apart, and all blocks share gap-1 squarings. The zero shape is
// no table.
type combShape struct{ blocks, teeth, gap int }

// length is that of the longest exponent which the table serves.
func (s combShape) length() int { return s.blocks * s.teeth * s.gap }

func (s combShape) entries() int { return s.blocks << s.teeth }

// cost estimates the multiplications for all the uses, counted by length.
func (s combShape) cost(uses map[int]int) float64 {
	total := 0.0
	for length, count := range uses {
		var each int
		if 0 < length && length <= s.length() {
			each = (ceilDiv(length, s.teeth*s.gap)+1)*s.gap - 2
		} else {
			_, each = slidingWindow(length)
			each += length
		}
		total += float64(count) * float64(each)
	}
	return total
}

// bestShape returns the shape that serves the uses most cheaply, counting the
// work to build any but the current one.
func bestShape(current combShape, uses map[int]int, maxEntries int) combShape {
	best, lowest := current, current.cost(uses)
	for length, count := range uses {
		if count < 2 {
			continue // to build for one exponent costs more than to raise to it
		}
		for teeth := 2; 1<<teeth <= maxEntries; teeth++ {
			for blocks := 1; blocks <= min(maxEntries>>teeth, length/teeth); blocks += 1 + blocks/16 {
				s := combShape{blocks, teeth, ceilDiv(length, blocks*teeth)}
				if cost := float64(s.length()+s.entries()) + s.cost(uses); cost < lowest {
					best, lowest = s, cost
				}
			}
		}
	}
	return best
}

// A comb is a table of powers of one x. In block k, entry d is the product of
// x^(2^((k·teeth+t)·gap)) over the bits t that are set in d. Entry 0 is unused.
type comb struct {
	combShape
	ring   *modular.Ring
	powers modular.Vector
}

func newComb(ring *modular.Ring, x modular.Residue, shape combShape) *comb {
	c := &comb{shape, ring, ring.Vector(shape.entries())}
	tooth := product{ring: ring, z: ring.New()}
	tooth.mul(x)
	for i := range c.blocks * c.teeth {
		copy(c.entry(i/c.teeth, 1<<(i%c.teeth)), tooth.z)
		for range c.gap {
			tooth.square()
		}
	}
	for t := 1; t < c.teeth; t++ {
		top := 1 << t
		parallel.For(c.blocks*top, 4*cheapGrain, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				if k, rest := i/top, i%top; rest != 0 {
					ring.Mul(c.entry(k, top+rest), c.entry(k, top), c.entry(k, rest))
				}
			}
		})
	}
	return c
}

func (c *comb) entry(block, digit int) modular.Residue { return c.powers.At(block<<c.teeth + digit) }

// raise sets z to x^e, for an e of at most length bits.
func (c *comb) raise(z modular.Residue, e *big.Int) {
	result := product{ring: c.ring, z: z}
	blocks := ceilDiv(e.BitLen(), c.teeth*c.gap)
	digit := func(block, offset int) (d int) {
		for t := range c.teeth {
			d |= int(e.Bit((block*c.teeth+t)*c.gap+offset)) << t
		}
		return d
	}
	// Each entry is looked up one multiplication early, so that it is fetched meanwhile.
	next := digit(0, c.gap-1)
	for offset := c.gap - 1; offset >= 0; offset-- {
		result.square()
		for k := range blocks {
			this := next
			if k+1 < blocks {
				next = digit(k+1, offset)
			} else if offset > 0 {
				next = digit(0, offset-1)
			}
			c.entry((k+1)%blocks, next).Prefetch()
			if this != 0 {
				result.mul(c.entry(k, this))
			}
		}
	}
	result.finish()
}
