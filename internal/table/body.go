package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var totalsLabel = regexp.MustCompile(`(?i)^\s*(grand )?totals?\b`)

// body returns the data rows, and notes what in them may be no data.
func (g *grid) body(h span) []Row {
	rows := g.rows[h.end:]
	if h.end > h.first {
		// Files that were joined end to end keep their headers.
		header := g.rows[:h.end]
		var repeats tally
		rows = slices.DeleteFunc(rows, func(r Row) bool {
			repeat := slices.ContainsFunc(header, r.repeats)
			if repeat {
				repeats.add(r.Line)
			}
			return repeat
		})
		if repeats.n > 0 {
			g.notef("skipped %v, which repeats the header", repeats)
		}
	}
	if len(rows) == 0 {
		return rows
	}
	last := rows[len(rows)-1]
	var empty tally
	for _, line := range g.empty {
		if line < last.Line && (h.end == 0 || line > g.rows[h.end-1].Line) {
			empty.add(line)
		}
	}
	if empty.n > 0 {
		g.notef("skipped %v, which is empty", empty)
	}
	if totalsLabel.MatchString(strings.Join(last.Cells, " ")) {
		if above := rows[:len(rows)-1]; addsUp(above, last) {
			g.notef("skipped line %d, which holds the totals of the rows above", last.Line)
			return above
		}
		g.notef("line %d looks like a row of totals, but does not add up, and is read as data", last.Line)
	}
	return rows
}

// addsUp reports whether totals is a label, then sums of the columns of rows.
func addsUp(rows []Row, totals Row) bool {
	sums := 0
	for c, cell := range totals.Cells {
		total, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		if err != nil {
			continue
		}
		sum := 0.0
		for _, r := range rows {
			x, _ := strconv.ParseFloat(strings.TrimSpace(r.cell(c)), 64) // text counts as 0
			sum += x
		}
		if math.Abs(sum-total) < 1e-6 {
			sums++
		}
	}
	return len(rows) > 1 && sums > 0 && sums == totals.filled()-1
}

// repeats reports whether r is a copy of a header row of several cells.
func (r Row) repeats(header Row) bool {
	return len(r.Cells) > 1 && len(r.Cells) == len(header.Cells) &&
		strings.TrimPrefix(r.Cells[0], bom) == header.Cells[0] && slices.Equal(r.Cells[1:], header.Cells[1:])
}

// width returns the number of columns, and refuses rows that have more.
func (g *grid) width(header, rows []Row) (int, error) {
	if g.workbook {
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
	widths, usual := map[int]int{}, 0
	for _, r := range rows {
		n := len(r.Cells)
		if widths[n]++; widths[n] > widths[usual] {
			usual = n
		}
	}
	var long tally
	fields := 0
	for _, r := range rows {
		if len(r.Cells) > max(width, usual) || r.extent() > width {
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
func (g *grid) square(rows []Row, width int) error {
	if len(rows) > MaxRows || len(rows) > MaxCells/width {
		return errTooLarge
	}
	var short tally
	for i, r := range rows {
		if missing := width - len(r.Cells); missing > 0 {
			short.add(r.Line)
			r.Cells = append(r.Cells, make([]string, missing)...)
		}
		rows[i].Cells = r.Cells[:width:width]
	}
	if short.n > 0 && !g.workbook {
		g.notef("%v has fewer than %d fields; the missing ones are read as blank", short, width)
	}
	return nil
}
