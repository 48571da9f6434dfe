package table

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/internal/english"
)

// Bounds on what is guessed; the flags can go past them.
const (
	maxPreamble   = 40 // title and header rows
	maxHeaderRows = 6
)

// A span says that rows[first:end] are the header. Data starts at end.
type span struct{ first, end int }

// findHeader takes the first row as the header unless its form rules that out.
// What cells hold only ever confirms a guess that the form suggests, so a row
// under a complete header is data however odd it is.
func findHeader(g *grid, opts Options) (h span, err error) {
	if opts.NoHeader {
		return span{}, nil
	}
	if opts.HeaderRow > 0 {
		h.first = slices.IndexFunc(g.rows, func(r Row) bool { return r.Line == opts.HeaderRow })
		if h.first < 0 {
			return h, fmt.Errorf("--header-row %d: no row with text starts on that line", opts.HeaderRow)
		}
	} else if h.first, err = skipTitles(g.rows); err != nil {
		return h, err
	} else if h.first > 0 {
		g.notef("skipped %s as a title; if that is wrong, give --header-row", lineRange(g.rows[:h.first]))
	}
	rows := g.rows[h.first:]
	if opts.HeaderRows > len(rows) {
		return h, fmt.Errorf("--header-rows %d: the file has only %s from line %d on", opts.HeaderRows, english.Counted(len(rows), "row"), rows[0].Line)
	}
	if opts.HeaderRows > 0 {
		return span{h.first, h.first + opts.HeaderRows}, nil
	}
	if top := weigh(rows, 0); opts.HeaderRow == 0 && top.unlike == 0 && 2*top.like >= top.filled {
		if top.numbers > 0 && top.like == top.filled {
			return h, fmt.Errorf("line %d looks like data, not a header; give --no-header, or --header-row %[1]d if it is one", rows[0].Line)
		}
		g.notef("line %d is read as the header, though it resembles the data; if it is data, give --no-header", rows[0].Line)
	}
	if opts.HeaderRow == 0 && len(rows) > 1 && rows[0].filled() == 1 && rows[1].filled() <= 1 &&
		(isRemark(rows[0].Cells[0]) || gapBefore(rows, 1) || rows[1].filled() == 0) {
		g.notef("line %d is read as the header; if it is a title, give --header-row", rows[0].Line)
	}
	n := 1
	for n < min(len(rows), maxHeaderRows) && continuesHeader(rows, n) {
		n++
	}
	if n > 1 {
		g.notef("read %s as one header; if that is wrong, give --header-rows", lineRange(rows[:n]))
	}
	if n < len(rows) {
		if e := weigh(rows, n); e.isForeign() && (e.unlike > 0 || isStaggered(rows, n)) {
			g.notef("line %d is read as data, though it is unlike the rows below; if it belongs to the header, give --header-rows %d or --header-row %[1]d", rows[n].Line, n+1)
		}
	}
	return span{h.first, h.first + n}, nil
}

// continuesHeader reports whether rows[n] is one more row of the header.
func continuesHeader(rows []Row, n int) bool {
	e := weigh(rows, n)
	if !e.isForeign() {
		return false
	}
	if isStaggered(rows, n) {
		return e.unlike+e.rare > 0
	}
	// Otherwise the rows above must be labels that each span several columns.
	return 2*countUnnamed(rows[:n], rows[n]) >= e.filled && e.unlike > 1
}

// isStaggered reports whether rows[n] and those above it take turns, as when
// contests stand over candidates and only one of the rows names the id.
func isStaggered(rows []Row, n int) bool {
	namedAbove := slices.ContainsFunc(rows[:n], func(r Row) bool { return !isBlank(r.Cells[0]) })
	if namedAbove {
		first := rows[n].Cells[0]
		return (isBlank(first) || first == rows[n-1].Cells[0]) && countUnnamed(rows[:n], rows[n]) > 0
	}
	return countUnnamed(rows[:n], rows[n]) > 1
}

// countUnnamed counts the cells of next whose columns the header leaves blank,
// or names like the column before.
func countUnnamed(header []Row, next Row) (n int) {
	previous := ""
	for c, cell := range next.Cells {
		name := ""
		for _, r := range header {
			name += fold(r.cell(c))
		}
		if !isBlank(cell) && (name == "" || name == previous) {
			n++
		}
		previous = name
	}
	return n
}
