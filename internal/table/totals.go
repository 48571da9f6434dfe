package table

import (
	"math"
	"regexp"
)

var startsWithTotal = regexp.MustCompile(`(?i)^\s*(grand )?totals?\b`)

// skipTotals drops a last row that is beyond doubt the totals: its label can
// be no vote or id, and its numbers are the sums of their columns.
func (g *grid) skipTotals(rows []Row, p profile) []Row {
	above, last := rows[:len(rows)-1], rows[len(rows)-1]
	if startsWithTotal.MatchString(last.first()) && (labelOf(last.first()) == bareLabel || p.isForeign(last)) && addsUp(above, last) {
		g.notef("skipped line %d, which holds the totals of the rows above", last.Line)
		return above
	}
	return rows
}

// addsUp reports whether totals is a label, then sums of the columns of rows.
func addsUp(rows []Row, totals Row) bool {
	sums := 0
	for c, cell := range totals.Cells {
		total, ok := parseNumber(cell)
		if !ok {
			continue
		}
		for _, r := range rows {
			if x, ok := parseNumber(r.cell(c)); ok {
				total -= x
			}
		}
		if isZero(total) {
			sums++
		}
	}
	return len(rows) > 1 && sums > 0 && sums == totals.filled()-1
}

func isZero(x float64) bool { return math.Abs(x) < 1e-6 }

// isForeign reports whether the row has something else where the others have an id.
func (p profile) isForeign(r Row) bool {
	return p.key >= 0 && formOf(r.cell(p.key)) != p.columns[p.key].form
}

// A runningSum adds up the numeric columns of a run of rows.
type runningSum struct {
	rows      int
	sum, peak []float64
}

func newRunningSum(width int) *runningSum {
	return &runningSum{sum: make([]float64, width), peak: make([]float64, width)}
}

// A cellNumber is a cell of a numeric column.
type cellNumber struct {
	column int
	value  float64
}

// numbers appends the row's numbers that are not 0, in the numeric columns.
func (p profile) numbers(found []cellNumber, r Row) []cellNumber {
	for c, cell := range r.Cells[:min(len(r.Cells), len(p.columns))] {
		if cell != "" && cell != "0" && p.columns[c].numeric {
			if x, ok := parseNumber(cell); ok {
				found = append(found, cellNumber{c, x})
			}
		}
	}
	return found
}

func (s *runningSum) add(numbers []cellNumber) {
	s.rows++
	for _, n := range numbers {
		if s.sum[n.column] += n.value; n.value > s.peak[n.column] {
			s.peak[n.column] = n.value
		}
	}
}

// A match counts the numbers of a row that are the sums of a run, and those that are not.
type match struct {
	rows, equal, unequal int
	several              bool // most are, and one has more than one term
}

// match leaves one column out.
func (s *runningSum) match(numbers []cellNumber, except int) (m match) {
	for _, n := range numbers {
		if n.column == except {
			continue
		}
		if isZero(n.value - s.sum[n.column]) {
			m.equal++
			m.several = m.several || n.value > s.peak[n.column] && s.peak[n.column] > 0
		} else {
			m.unequal++
		}
	}
	m.rows, m.several = s.rows, m.several && m.unequal <= m.equal
	return m
}
