package crowd

import (
	"maps"
	"math/big"
	"slices"
)

// bounds are the least crowds that a view leaves to rows in each situation.
type bounds struct {
	holding []int // by cohort: an asked row that holds an unasked target
	held    []int // by cell: a tight target
	loose   int   // a loose row of the asked side, which any loose target fits
}

func (v *view) bounds() bounds {
	cells := v.targets.cells
	out := bounds{
		holding: slices.Repeat([]int{unbounded}, len(v.cohorts)),
		held:    slices.Repeat([]int{unbounded}, len(cells)),
		loose:   v.looseTargets(),
	}
	var exposed []int // by block
	for i := range v.cohorts {
		rivals := v.rivals(&v.cohorts[i])
		blockOf, blocks := v.blocks(&v.cohorts[i])
		exposed = zeroed(exposed, len(blocks))
		for cell, b := range blockOf {
			if v.exposed(int32(cell)) {
				exposed[b] += cells[cell].unasked
			}
			// A tight target can go to any row of the cohort that holds one of its block.
			if blocks[b].unasked <= v.reach {
				out.held[cell] = min(out.held[cell], blocks[b].unasked-rivals)
			}
		}
		// A holder can take any target of its partner's cell, and any of its
		// block but the tight ones that rivals hold.
		for id, b := range blocks {
			if b.unasked > 0 {
				out.holding[i] = min(out.holding[i], max(b.smallestCell, b.unasked-min(exposed[id], rivals)))
			}
		}
	}
	return out
}

// looseTargets bounds the number of loose targets, given that there is one.
// The tight ones fill whole exposed cells.
func (v *view) looseTargets() int {
	if v.targets.unasked == 0 {
		return unbounded
	}
	sizes := map[int]int{}
	for id, c := range v.targets.cells {
		if c.unasked > 0 && v.exposed(int32(id)) {
			sizes[c.unasked]++
		}
	}
	return v.targets.unasked - largestSum(sizes, min(v.reach, v.targets.unasked-1))
}

// largestSum returns the largest total up to limit that some of the sizes make.
// The map says how many there are of each size; n rows have under √(2n) sizes.
func largestSum(sizes map[int]int, limit int) int {
	one := big.NewInt(1)
	mask := new(big.Int).Lsh(one, uint(limit)+1)
	mask.Sub(mask, one)
	sums, shifted := big.NewInt(1), new(big.Int) // bit s is set if s can be made
	for _, size := range slices.Sorted(maps.Keys(sizes)) {
		// Lots of 1, 2, 4, … and the rest can make up any number of this size.
		for left, lot := sizes[size], 1; left > 0 && sums.Bit(limit) == 0; lot *= 2 {
			lot = min(lot, left)
			left -= lot
			sums.Or(sums, shifted.Lsh(sums, uint(lot*size))).And(sums, mask)
		}
	}
	return sums.BitLen() - 1
}
