package table

import (
	"slices"
	"strconv"
	"strings"
)

// checkCounts doubts the rows that count words, as a summary of ballots with no
// numbers does. Such a row is known by being right.
func (g *grid) checkCounts(rows []Row, p profile) {
	found := countsOfMarks(rows, p)
	if found == nil {
		found = countsOfNames(rows)
	}
	var lines tally
	for _, r := range found {
		lines.add(r.Line)
	}
	if found != nil {
		g.doubtf(skipRemedy, "%v looks like a total, not a ballot: its numbers count the votes in other rows", lines)
	}
}

// countIn returns a cell's whole number, if it has nothing else.
func countIn(cell string) (n int, ok bool) {
	if cell = strings.TrimSpace(cell); cell == "" || !isDigit(cell[0]) {
		return 0, false
	}
	n, err := strconv.Atoi(strings.ReplaceAll(cell, ",", ""))
	return n, err == nil
}

// A markCount says how often each of a few words, such as X or yes, stands in each column.
type markCount map[int]map[string]int

func (m markCount) add(r Row, columns []int) {
	for _, c := range columns {
		if cell := r.cell(c); !isBlank(cell) {
			if m[c] == nil {
				m[c] = map[string]int{}
			}
			m[c][cell]++
		}
	}
}

// explains reports whether each of the row's numbers is the count of a word in its column.
func (m markCount) explains(r Row, columns []int) bool {
	return !slices.ContainsFunc(columns, func(c int) bool {
		n, _ := countIn(r.cell(c))
		for _, count := range m[c] {
			if count == n {
				return false
			}
		}
		return n > 0
	})
}

// countsOfMarks finds the rows that count the marks of all others, or of those since the last such row.
func countsOfMarks(rows []Row, p profile) (found []Row) {
	const mostShapes = 4 // a few words, and the numbers
	var columns []int
	for c, column := range p.columns {
		if !column.numeric && !column.form.digits && len(column.shapes) <= mostShapes {
			columns = append(columns, c)
		}
	}
	hasCounts := func(r Row) bool {
		numbers, largest := 0, 0
		for _, c := range columns {
			if n, ok := countIn(r.cell(c)); ok {
				numbers, largest = numbers+1, max(largest, n)
			}
		}
		return numbers > 1 && largest > 1
	}
	if len(columns) < 2 || !slices.ContainsFunc(rows, hasCounts) {
		return nil
	}
	all, run, numbered := markCount{}, markCount{}, 0
	for _, r := range rows {
		if hasCounts(r) {
			numbered++
		} else {
			all.add(r, columns)
		}
	}
	for _, r := range rows {
		if !hasCounts(r) {
			run.add(r, columns)
		} else if all.explains(r, columns) || run.explains(r, columns) {
			found, run = append(found, r), markCount{}
		}
	}
	// Where voters write ranks among the words, a few add up by chance.
	if 2*len(found) <= numbered {
		return nil
	}
	return found
}

// countsOfNames finds a result under the ballots: rows of a name, and how often it stands above.
func countsOfNames(rows []Row) (found []Row) {
	start := len(rows)
	for start > 0 && isNameAndCount(rows[start-1]) {
		start--
	}
	result := rows[start:]
	// Where ballots are a name and a score too, the last few may agree by chance.
	if start == 0 || len(result) < 2 || slices.ContainsFunc(rows[:start], isNameAndCount) {
		return nil
	}
	votes := map[string]int{}
	for _, r := range result {
		votes[r.first()] = 0
	}
	for _, r := range rows[:start] {
		for _, cell := range r.Cells {
			if _, named := votes[cell]; named {
				votes[cell]++
			}
		}
	}
	largest := 0
	for _, r := range result {
		if n, _ := countIn(r.Cells[r.extent()-1]); n > 0 && n == votes[r.first()] {
			found, largest = append(found, r), max(largest, n)
		}
	}
	if len(found) < 2 || 2*len(found) <= len(result) || largest < 2 {
		return nil
	}
	return found
}

func isNameAndCount(r Row) bool {
	if r.filled() != 2 || formOf(r.first()).digits {
		return false
	}
	_, ok := countIn(r.Cells[r.extent()-1])
	return ok
}
