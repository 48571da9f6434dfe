package table

import (
	"fmt"
	"slices"
	"strings"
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
		return h, fmt.Errorf("--header-rows %d: the file has only %s from line %d on", opts.HeaderRows, count(len(rows), "row"), rows[0].Line)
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
	n := 1
	for n < min(len(rows), maxHeaderRows) && continuesHeader(rows, n) {
		n++
	}
	if n > 1 {
		g.notef("read %s as one header; if that is wrong, give --header-rows", lineRange(rows[:n]))
	}
	if n < len(rows) {
		if e := weigh(rows, n); e.like == 0 && (e.unlike > 0 || isStaggered(rows, n)) {
			g.notef("line %d is read as data, though it is unlike the rows below; if it belongs to the header, give --header-rows %d or --header-row %[1]d", rows[n].Line, n+1)
		}
	}
	return span{h.first, h.first + n}, nil
}

// skipTitles returns the index of the first row that is no title. Titles are a
// few adjacent cells, above a row that is much fuller and does not look like data.
func skipTitles(rows []Row) (int, error) {
	widest := 0 // of the would-be titles
	for i := 1; i < min(len(rows), maxPreamble); i++ {
		above := rows[i-1]
		if !isTitleShaped(above) {
			break
		}
		widest = max(widest, above.filled())
		if n := rows[i].filled(); n <= widest || widest > 2 && n < 2*widest || !mostlyWider(rows[i+1:], widest) {
			continue
		}
		e := weigh(rows, i)
		switch {
		case e.like > 0 && e.unlike == 0:
			return 0, nil // the first row is a header with empty cells
		case isStaggered(rows, i) && above.extent() > above.filled() && widest > 1:
			return i - 1, nil // a contest's name, repeated over its candidates
		case e.like == 0 && (e.unlike > 0 && widest == 1 || e.isHeader() || isSetApart(rows, i)):
			return i, nil
		case e.like == 0 && widest == 1 && e.rare > 0:
			return i, nil
		case e.unlike > 0 && isSetApart(rows, i):
			return i, nil // a header with numbers among its names
		}
		return 0, fmt.Errorf("line %d could be a title, or a header with too few names; give --header-row %d if it is a title, or --header-row %[1]d if not", rows[0].Line, rows[i].Line)
	}
	return 0, nil
}

// isTitleShaped reports whether the row's filled cells are adjacent.
func isTitleShaped(r Row) bool {
	start := slices.IndexFunc(r.Cells, func(c string) bool { return !isBlank(c) })
	return start >= 0 && r.extent()-start == r.filled()
}

// mostlyWider tells a table under a title from one row with too many fields.
func mostlyWider(rows []Row, width int) bool {
	rows = rows[:min(len(rows), sampleRows)]
	wider := 0
	for _, r := range rows {
		if len(r.Cells) > width {
			wider++
		}
	}
	return 2*wider >= len(rows)
}

// isSetApart reports whether the rows above rows[i] are laid out as only a
// title is: with an empty line after them, as a comment, or as a phrase.
func isSetApart(rows []Row, i int) bool {
	first := rows[0]
	words := len(strings.Fields(strings.Join(first.Cells, " ")))
	gap := rows[i].Line > rows[i-1].Line+1+countLineEnds(strings.Join(rows[i-1].Cells, ""))
	return gap || first.filled() == 1 && (words > 2 || words == 2 && len(first.Cells) == 1)
}

// continuesHeader reports whether rows[n] is one more row of the header.
func continuesHeader(rows []Row, n int) bool {
	if countUnnamed(rows[:n], rows[n]) == 0 && n == 1 {
		return false
	}
	e := weigh(rows, n)
	if e.like > 0 {
		return false
	}
	if isStaggered(rows, n) {
		return e.unlike+e.rare > 0
	}
	return e.isHeader() && e.unlike > 1
}

// isStaggered reports whether rows[n] and those above it take turns, as when
// contests stand over candidates and only one of the rows names the id.
func isStaggered(rows []Row, n int) bool {
	namedAbove := slices.ContainsFunc(rows[:n], func(r Row) bool { return !isBlank(r.Cells[0]) })
	if namedAbove {
		return isBlank(rows[n].Cells[0]) && countUnnamed(rows[:n], rows[n]) > 0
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
