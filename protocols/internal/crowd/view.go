package crowd

import (
	"math"
	"slices"
)

// unbounded stands for the least of no numbers.
const unbounded = math.MaxInt32

// rounds is how often a view narrows down the targets that could be tight.
// Stopping early is sound, and keeps the work linear.
const rounds = 4

// Besides one cohort, a cell can be claimed by these.
const (
	nobody  = -1
	several = -2
)

// A view is what the queries of one kind can do. Each asked row holds a target
// from the block that its answers name. An unasked target is loose if the
// answers allow that nobody holds it, and tight otherwise. The whole block of a
// tight target's holder is tight, or the holder could let go of it.
type view struct {
	cohortOf []int32
	cohorts  []cohort
	targets  *side

	claimant []int32 // by cell: the cohorts that could hold a tight target in it
	claims   []bool  // by cohort: whether it could hold any
	reach    int     // the rows of those cohorts; no more targets can be tight

	split  partition // scratch space for blocks
	labels []uint16
	tally  []block
}

// A block is the targets that a cohort's questions all put in the same class.
type block struct {
	unasked      int
	kept         int // the unasked rows, less the tight ones that other cohorts could hold
	smallestCell int // the fewest unasked rows in a cell that has any
	hasAsked     bool
}

// newView is told of the extra work that its caller will do for each cohort.
func newView(askers, targets *side, extra int) *view {
	v := &view{targets: targets, claimant: slices.Repeat([]int32{several}, len(targets.cells))}
	v.cohortOf, v.cohorts = newCohorts(askers, len(targets.cells)+extra)
	v.claims = slices.Repeat([]bool{true}, len(v.cohorts))
	v.reach = len(askers.cellOf) - askers.unasked
	for range rounds {
		if !v.narrow() {
			break
		}
	}
	return v
}

// narrow drops the claims to blocks that are too large to be wholly tight, and
// reports whether there were any.
func (v *view) narrow() bool {
	claimant := slices.Repeat([]int32{nobody}, len(v.claimant))
	claims := make([]bool, len(v.claims))
	reach := 0
	for id, c := range v.cohorts {
		if !v.claims[id] {
			continue
		}
		blockOf, blocks := v.blocks(id)
		if !c.couldFill(blocks) {
			continue
		}
		for cell, b := range blockOf {
			if v.targets.cells[cell].unasked == 0 || blocks[b].kept > c.rows {
				continue
			}
			claims[id] = true
			if claimant[cell] == nobody {
				claimant[cell] = int32(id)
			} else {
				claimant[cell] = several
			}
		}
		if claims[id] {
			reach += c.rows
		}
	}
	changed := reach != v.reach || !slices.Equal(claimant, v.claimant)
	v.claimant, v.claims, v.reach = claimant, claims, reach
	return changed
}

// couldFill reports whether the cohort could hold all that is kept of any block.
// Mostly it cannot, which saves a pass over the cells.
func (c cohort) couldFill(blocks []block) bool {
	return slices.ContainsFunc(blocks, func(b block) bool { return b.kept <= c.rows })
}

// contested reports whether any other cohort claims a cell.
func (v *view) contested(cell, cohort int) bool {
	return v.claimant[cell] != nobody && int(v.claimant[cell]) != cohort
}

// rivals bounds the tight targets that other cohorts hold.
func (v *view) rivals(cohort int) int {
	if v.claims[cohort] {
		return v.reach - v.cohorts[cohort].rows
	}
	return v.reach
}

// blocks returns a cohort's blocks, and which of them each cell is in. Both are
// valid until the next call.
func (v *view) blocks(cohort int) (blockOf []int32, blocks []block) {
	v.divideCells(v.cohorts[cohort].classes)
	blockOf, blocks = v.split.of, zeroed(v.tally, v.split.parts)
	for id, cell := range v.targets.cells {
		b := &blocks[blockOf[id]]
		if cell.unasked > 0 && (b.unasked == 0 || cell.unasked < b.smallestCell) {
			b.smallestCell = cell.unasked
		}
		b.unasked += cell.unasked
		if !v.contested(id, cohort) {
			b.kept += cell.unasked
		}
		b.hasAsked = b.hasAsked || cell.rows > cell.unasked
	}
	rivals := v.rivals(cohort)
	for i, b := range blocks {
		blocks[i].kept = max(b.kept, b.unasked-rivals)
	}
	v.tally = blocks
	return blockOf, blocks
}

// divideCells leaves in v.split the cells as divided by some questions' classes,
// or by every question's if that is nil.
func (v *view) divideCells(questions [][]uint16) {
	cells := v.targets.cells
	v.split.reset(len(cells))
	if questions == nil {
		v.split.separate()
	}
	v.labels = zeroed(v.labels, len(cells))
	for _, classes := range questions {
		for id, cell := range cells {
			v.labels[id] = classes[cell.sample]
		}
		v.split.split(v.labels)
	}
}
