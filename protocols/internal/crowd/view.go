package crowd

import (
	"cmp"
	"math"
	"slices"
)

// unbounded stands for the least of no numbers.
const unbounded = math.MaxInt32

// A view is what the queries of one kind can do. Each asked row holds a target
// from the block that its answers name. An unasked target is loose if the
// answers allow that nobody holds it, and tight otherwise. The whole block of a
// tight target's holder is tight, or the holder could let go of it.
type view struct {
	cohortOf []int32
	cohorts  []cohort
	targets  *side

	reach     int   // at most this many targets are tight
	narrowest []int // for each cell, the unasked rows in its smallest block

	split  partition // scratch space for blocks
	labels []uint16
	tally  []block
}

// A block is the targets that a cohort's questions all put in the same class.
type block struct {
	unasked      int
	smallestCell int // the fewest unasked rows in a cell that has any
	hasAsked     bool
}

// newView is told of the extra work that its caller will do for each cohort.
func newView(askers, targets *side, extra int) *view {
	v := &view{targets: targets, narrowest: slices.Repeat([]int{unbounded}, len(targets.cells))}
	v.cohortOf, v.cohorts = newCohorts(askers, len(targets.cells)+extra)
	for i := range v.cohorts {
		c := &v.cohorts[i]
		c.narrowest, c.narrowestAsked = unbounded, unbounded
		blockOf, blocks := v.blocks(c)
		for _, b := range blocks {
			if b.unasked > 0 {
				c.narrowest = min(c.narrowest, b.unasked)
			}
			if b.hasAsked {
				c.narrowestAsked = min(c.narrowestAsked, b.unasked)
			}
		}
		for cell, b := range blockOf {
			v.narrowest[cell] = min(v.narrowest[cell], blocks[b].unasked)
		}
	}
	v.reach = reach(v.cohorts)
	return v
}

// reach counts the asked rows that could hold a tight target. A cohort whose
// every block is larger than their number cannot be among them.
func reach(cohorts []cohort) int {
	byNarrowest := func(a, b cohort) int { return cmp.Compare(a.narrowest, b.narrowest) }
	rows, most := 0, 0
	for _, c := range slices.SortedFunc(slices.Values(cohorts), byNarrowest) {
		if rows += c.rows; c.narrowest <= rows {
			most = rows
		}
	}
	return most
}

// exposed reports whether a cell lies in a block that could be wholly tight.
func (v *view) exposed(cell int32) bool { return v.narrowest[cell] <= v.reach }

// rivals bounds the tight targets that rows outside c hold.
func (v *view) rivals(c *cohort) int {
	if c.narrowest <= v.reach {
		return v.reach - c.rows
	}
	return v.reach
}

// blocks returns c's blocks, and which of them each cell is in. Both are valid
// until the next call.
func (v *view) blocks(c *cohort) (blockOf []int32, blocks []block) {
	cells := v.targets.cells
	v.split.reset(len(cells))
	v.labels = zeroed(v.labels, len(cells))
	for _, classes := range c.classes {
		for id, cell := range cells {
			v.labels[id] = classes[cell.sample]
		}
		v.split.split(v.labels)
	}
	if c.classes == nil {
		v.split.parts = len(cells)
		for id := range cells {
			v.split.of[id] = int32(id)
		}
	}
	v.tally = zeroed(v.tally, v.split.parts)
	for id, cell := range cells {
		b := &v.tally[v.split.of[id]]
		if cell.unasked > 0 && (b.unasked == 0 || cell.unasked < b.smallestCell) {
			b.smallestCell = cell.unasked
		}
		b.unasked += cell.unasked
		b.hasAsked = b.hasAsked || cell.rows > cell.unasked
	}
	return v.split.of, v.tally
}
