package crowd

import "slices"

// A question is all the queries of one kind that have the same classes.
type question struct {
	asked   [][]int
	classes []uint16
}

// A side is the inputs or the outputs.
type side struct {
	questions []question // those that ask about this side
	cellOf    []int32
	cells     []cell
	unasked   int
}

// A cell is the rows that every query puts in the same class. No answer tells
// its unasked rows apart.
type cell struct {
	sample        int // any one of the rows
	rows, unasked int
}

func newSides(rows int, in, out []Query) (inputs, outputs *side) {
	asksInputs, asksOutputs := merge(in), merge(out)
	return newSide(rows, asksInputs, asksOutputs), newSide(rows, asksOutputs, asksInputs)
}

func newSide(rows int, asking, classing []question) *side {
	var cells partition
	cells.reset(rows)
	for _, q := range classing {
		cells.split(q.classes)
	}
	// Numbering cells by their first rows makes later passes read memory in order.
	cells.splitByTable(make([]uint16, rows), 1)
	s := &side{questions: asking, cellOf: cells.of, cells: make([]cell, cells.parts)}
	for row, asked := range s.askedRows() {
		c := &s.cells[s.cellOf[row]]
		c.sample = row
		c.rows++
		if asked == 0 {
			c.unasked++
			s.unasked++
		}
	}
	return s
}

// askedRows returns 1 for each row that some query asks about, and else 0.
func (s *side) askedRows() []uint16 {
	marks := make([]uint16, len(s.cellOf))
	for _, q := range s.questions {
		q.mark(marks)
	}
	return marks
}

func (q question) mark(marks []uint16) {
	for _, rows := range q.asked {
		for _, row := range rows {
			marks[row] = 1
		}
	}
}

func merge(queries []Query) []question {
	byClasses := func(a, b Query) int { return slices.Compare(a.Classes, b.Classes) }
	var questions []question
	for _, q := range slices.SortedFunc(slices.Values(queries), byClasses) {
		if len(questions) == 0 || !slices.Equal(questions[len(questions)-1].classes, q.Classes) {
			questions = append(questions, question{classes: q.Classes})
		}
		last := &questions[len(questions)-1]
		last.asked = append(last.asked, q.Asked)
	}
	return questions
}
