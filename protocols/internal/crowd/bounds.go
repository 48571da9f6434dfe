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

	// An asked row whose partner is asked about too may have no loose target in
	// its block. These say where: by that row's cohort, and by its partner's cell.
	stuckCohort, stuckCell []bool
}

func (v *view) bounds() bounds {
	out := bounds{
		holding:     slices.Repeat([]int{unbounded}, len(v.cohorts)),
		held:        slices.Repeat([]int{unbounded}, len(v.targets.cells)),
		loose:       v.looseTargets(),
		stuckCohort: make([]bool, len(v.cohorts)),
		stuckCell:   make([]bool, len(v.targets.cells)),
	}
	for id, c := range v.cohorts {
		blockOf, blocks := v.blocks(id)
		for _, b := range blocks {
			// A holder can take any target of its partner's cell, and any kept one.
			if b.unasked > 0 {
				out.holding[id] = min(out.holding[id], max(b.smallestCell, b.kept))
			}
		}
		if !c.couldFill(blocks) {
			continue
		}
		for cell, i := range blockOf {
			b := &blocks[i]
			// In a tight block the cohort holds all that is kept, and can swap it around.
			if b.kept <= c.rows {
				out.held[cell] = min(out.held[cell], b.kept)
			}
			if b.kept < c.rows && b.hasAsked {
				out.stuckCohort[id], out.stuckCell[cell] = true, true
			}
		}
	}
	return out
}

// looseTargets bounds the number of loose targets, given that there is one.
// The tight ones fill whole cells, all of them claimed.
func (v *view) looseTargets() int {
	if v.targets.unasked == 0 {
		return unbounded
	}
	sizes := map[int]int{}
	for id, c := range v.targets.cells {
		if v.claimant[id] != nobody {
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
