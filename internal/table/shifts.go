package table

import (
	"iter"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// A cut is how sure it is that two cells are one, which an unquoted delimiter has split.
type cut int

const (
	noCut cut = iota
	perhapsCut
	likelyCut
)

// A cutFinder knows what a table's cells hold, and whether its rows have room for one more.
type cutFinder struct {
	*grid
	rows      int
	values    func() map[string]int // how often each occurs
	heads     map[string]bool       // what comes before the delimiter, in the values that hold it
	ragged    bool                  // some rows are short
	spareLast bool                  // the last column has no name, and few rows use it
}

// checkShifts doubts a cell that an unquoted delimiter has cut in two. That
// gives a row too many fields, unless the table has room for one more.
func (g *grid) checkShifts(header, rows []Row, width int) {
	f := g.newCutFinder(header, rows, width)
	if !f.ragged && !f.spareLast && len(g.spacedLines) == 0 {
		return
	}
	var found [likelyCut + 1]tally
	var example [likelyCut + 1]string
	var unsplit tally
	for _, r := range rows {
		if len(r.Cells) == 1 && width > 2 && slices.ContainsFunc([]byte(delimiters), func(d byte) bool { return strings.Count(r.Cells[0], string(d)) == width-1 }) {
			unsplit.add(r.Line)
		}
		worst, at := noCut, 0
		for c := 1; c < len(r.Cells); c++ {
			if sure := f.judge(r, c, width); sure > worst {
				worst, at = sure, c
			}
		}
		if found[worst].add(r.Line); worst != noCut && found[worst].n == 1 {
			example[worst] = quote(r.Cells[at-1] + string(g.delimiter) + r.Cells[at])
		}
	}
	const remedy = "quote any cell that holds the delimiter"
	if found[likelyCut].n > 0 {
		g.doubtf(remedy, "%v has %s, which looks like one cell cut in two, so that those after it change columns", found[likelyCut], example[likelyCut])
	} else if found[perhapsCut].n > 0 {
		g.notef("%v has %s, which is read as two cells; if that is wrong, %s", found[perhapsCut], example[perhapsCut], remedy)
	}
	if unsplit.n > 0 {
		g.doubtf(joinRemedy, "%v looks like a whole row in one cell, with another delimiter or in quotes", unsplit)
	}
}

func (g *grid) newCutFinder(header, rows []Row, width int) *cutFinder {
	f := &cutFinder{grid: g, rows: len(rows), heads: map[string]bool{}}
	unnamed, spilled := len(header) > 0 && reach(header) < width, 0
	for _, r := range rows {
		f.ragged = f.ragged || len(r.Cells) < width
		if unnamed && r.extent() == width {
			spilled++
		}
	}
	if f.spareLast = spilled > 0 && 2*spilled <= len(rows); f.ragged || f.spareLast {
		for cell := range allCells(rows) {
			if at := strings.IndexByte(cell, g.delimiter); at > 0 {
				f.heads[cell[:at]] = true
			}
		}
	}
	f.values = sync.OnceValue(func() map[string]int {
		values := map[string]int{}
		for cell := range allCells(rows) {
			values[cell]++
		}
		return values
	})
	return f
}

// allCells yields the cells that are more than a mark.
func allCells(rows []Row) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, r := range rows {
			for _, cell := range r.Cells {
				if len(cell) > 1 && !yield(cell) {
					return
				}
			}
		}
	}
}

// judge says whether cell c is the rest of the one before it.
func (f *cutFinder) judge(r Row, c, width int) cut {
	left, right := r.Cells[c-1], r.Cells[c]
	if len(left) < 2 || isBlank(right) {
		return noCut
	}
	spills := f.spareLast && r.extent() == width
	room, word := f.ragged || spills, strings.TrimSpace(right)
	suffix := word == "Jr." || word == "Sr."
	end, _ := utf8.DecodeLastRuneInString(left)
	// In prose a space follows the delimiter, and then no value that stands alone elsewhere.
	prose := right[0] == ' ' && (unicode.IsLetter(end) || end == '.' || strings.Contains(left[1:], " ")) && f.isOddlySpaced(r) && f.values()[word] == 0
	switch d := string(f.delimiter); {
	case prose && (room || suffix), room && end == '\\',
		room && f.heads[left] && f.values()[left+d+word]+f.values()[left+d+" "+word] > 0:
		return likelyCut
	case prose, room && suffix,
		spills && c == width-2 && f.values()[right] == 1 && f.values()[r.cell(width-1)] > 1:
		return perhapsCut
	}
	return noCut
}

// isOddlySpaced tells a row with a space after a delimiter from a table that is typed so.
func (f *cutFinder) isOddlySpaced(r Row) bool {
	tight := slices.ContainsFunc(r.Cells[1:], func(cell string) bool { return cell != "" && cell[0] != ' ' })
	return f.spacedLines[r.Line] && (2*len(f.spacedLines) <= f.rows || tight && len(f.spacedLines) < f.rows)
}
