package table

import "fmt"

// body returns the data rows, and what their columns usually hold.
func (g *grid) body(h span) ([]Row, profile) {
	rows := g.rows[h.end:]
	if h.end > h.first {
		rows = g.skipHeaders(h, rows)
	}
	p := newProfile(rows)
	if len(rows) == 0 {
		return rows, p
	}
	var empty tally
	for _, line := range g.empty {
		if line < rows[len(rows)-1].Line && (h.end == 0 || line > g.rows[h.end-1].Line) {
			empty.add(line)
		}
	}
	if empty.n > 0 {
		g.notef("skipped %v, which is empty", empty)
	}
	return g.skipTotals(rows, p), p
}

// checkBallots looks for rows that are not one ballot each, and for cells that
// are out of place. It drops and changes nothing.
func (g *grid) checkBallots(header []Row, t *Table, p profile) {
	g.checkStrayQuotes(p, len(t.names))
	if len(p.columns) == 0 {
		return
	}
	if g.sheet == nil {
		g.checkShifts(header, t.Rows, len(t.names))
	}
	g.checkDashes(t.Rows, p)
	before := len(g.doubts)
	if g.checkSummaries(t.Rows, p); len(g.doubts) == before {
		g.checkCounts(t.Rows, p)
	}
	g.checkCountColumn(t.Rows, p, t.names, t.HeaderLine)
	g.checkWeightPrefix(t.Rows, p, t.names[0])
	g.checkWeightSuffix(t.Rows)
}

// width returns the number of columns, and refuses rows that have more.
func (g *grid) width(header, rows []Row) (int, error) {
	if g.sheet != nil {
		return max(reach(header), reach(rows)), nil
	}
	if len(header) == 0 {
		header = rows[:1]
	}
	width := 0
	for _, r := range header {
		width = max(width, len(r.Cells))
	}
	// Some programs end every row with a delimiter. On only a few rows, a
	// blank extra field is more likely pushed there by an unquoted one.
	widths, usual := make([]int, MaxColumns+1), 0
	for _, r := range rows {
		n := len(r.Cells)
		if widths[n]++; widths[n] > widths[usual] {
			usual = n
		}
	}
	var long tally
	fields := 0
	for _, r := range rows {
		if len(r.Cells) > max(width, usual) || len(r.Cells) > width && r.extent() > width {
			if long.add(r.Line); long.n == 1 {
				fields = len(r.Cells)
			}
		}
	}
	if long.n > 0 {
		return 0, fmt.Errorf("%v has too many fields: %d, where line %d has %d; quote any cell that holds the delimiter, or give --delimiter or --header-row",
			long, fields, header[len(header)-1].Line, width)
	}
	return width, nil
}

// square gives every row exactly width cells.
func (g *grid) square(rows []Row, width int) {
	var short tally
	for i, r := range rows {
		if missing := width - len(r.Cells); missing > 0 {
			short.add(r.Line)
			r.Cells = append(r.Cells, make([]string, missing)...)
		}
		rows[i].Cells = r.Cells[:width:width]
	}
	if short.n > 0 && g.sheet == nil {
		g.notef("%v has fewer than %d fields; the missing ones are read as blank", short, width)
	}
}
