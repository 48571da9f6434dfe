// Package crowd bounds from below what a set of queries leaves hidden, however
// they are answered. Start at [Sizes]; docs/spec/policy.md defines every term, under
// "The analysis".
//
// The idea is to fix the pairs in which both rows are asked about. What remains
// is two independent problems, one for each kind of query: asked rows each hold
// an unasked row of the other side, and the rows that nobody holds pair up
// freely. A [view] bounds one of these problems by counting.
//
// The results are part of the manifest's format: servers and auditors must
// agree on them, so even a better bound needs a new format version.
package crowd

import "github.com/tracemix/tmix/internal/parallel"

// A Query asks, for each asked row of one side, the class of its partner.
type Query struct {
	Asked   []int    // rows, from 0
	Classes []uint16 // for every row of the other side; no class is empty
}

// Sizes returns a lower bound on the crowd of each input and each output. The
// queries of in ask about inputs, and those of out about outputs.
func Sizes(rows int, in, out []Query) (inputs, outputs []int) {
	inputSide, outputSide := newSides(rows, in, out)
	sides := [2]*side{inputSide, outputSide}
	var views [2]*view // of trace in, and of trace out
	var found [2]bounds
	parallel.Each(2, func(i int) {
		views[i] = newView(sides[i], sides[1-i], 0)
		found[i] = views[i].bounds()
	})
	return sizes(views[0], views[1], found[0], found[1]), sizes(views[1], views[0], found[1], found[0])
}

// sizes bounds the crowds of one side, which own asks about and other classes.
func sizes(own, other *view, ownBounds, otherBounds bounds) []int {
	rows := len(own.cohortOf)
	smallestAskedCell := rows
	for _, c := range own.targets.cells {
		if c.rows > c.unasked {
			smallestAskedCell = min(smallestAskedCell, c.rows)
		}
	}
	crowds := make([]int, rows)
	for row, cohort := range own.cohortOf {
		id := other.targets.cellOf[row]
		cell := other.targets.cells[id]
		if cohort == notAsked {
			crowds[row] = max(cell.unasked, min(otherBounds.held[id], ownBounds.loose))
			continue
		}
		crowds[row] = ownBounds.holding[cohort]
		// Two asked partners can be parted if each has a loose row to take instead.
		// If not, pairs that join the same two cells can still swap.
		if ownBounds.stuckCohort[cohort] || otherBounds.stuckCell[id] {
			crowds[row] = min(crowds[row], max(1, cell.rows+smallestAskedCell-rows))
		}
	}
	return crowds
}
