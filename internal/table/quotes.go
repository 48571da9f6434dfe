package table

import (
	"slices"
	"strings"
)

// checkStrayQuotes doubts a cell of several lines that read as rows. Two stray
// quotes are valid CSV, and make one cell of every ballot between them.
func (g *grid) checkStrayQuotes(p profile, width int) {
	var stray tally
	last := 0
	for _, r := range g.tallRows {
		for c, cell := range r.Cells {
			if lines := strings.Split(toLF.Replace(cell), "\n"); len(lines) > 1 && g.areRows(lines, c, p, width) {
				if stray.add(r.Line); stray.n == 1 {
					last = r.Line + countLineEnds(strings.Join(r.Cells, ","))
				}
				break
			}
		}
	}
	if stray.n > 0 {
		g.doubtf("take out the stray quotes", "%v has a quoted cell that runs on to line %d, and holds what looks like other rows", stray, last)
	}
}

// areRows reports whether the lines of a cell in column c look like the rest
// of that row, and further rows.
func (g *grid) areRows(lines []string, c int, p profile, width int) bool {
	if len(p.columns) == 0 {
		return strings.Count(lines[1], string(g.delimiter)) == width-1 && width > 1
	}
	firstCells := p.columns[0].shapes
	if width == 1 {
		return slices.ContainsFunc(lines[1:], func(line string) bool { return firstCells[shape(line)] > 0 })
	}
	d := string(g.delimiter)
	if !g.spaced {
		// A delimiter before a space is prose, as in an address or a remark.
		lines = strings.Split(strings.ReplaceAll(strings.Join(lines, "\n"), d+" ", "  "), "\n")
	}
	fields := func(line string) int { return 1 + strings.Count(line, d) }
	if fields(lines[0]) == width-c && fields(lines[len(lines)-1]) == c+1 && (width > 2 || len(lines) > 2 && fields(lines[1]) == width) {
		return true
	}
	return slices.ContainsFunc(lines[1:], func(line string) bool {
		first, rest, found := strings.Cut(line, d)
		second, _, _ := strings.Cut(rest, d)
		return found && (firstCells[shape(first)] > 0 && !isBlank(first) || len(p.columns) > 1 && fields(line) == width && p.columns[1].shapes[shape(second)] > 0)
	})
}
