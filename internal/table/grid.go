package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A grid is a file's rows that are not empty, before a header is found.
type grid struct {
	rows     []Row
	empty    []int // the lines of the first empty rows
	notes    []string
	workbook bool // a workbook does not store the blank cells that end a row
	cells    int
}

func (g *grid) notef(format string, args ...any) {
	g.notes = append(g.notes, fmt.Sprintf(format, args...))
}

// open reads a workbook into g, or else returns a scanner over the file's text.
func (g *grid) open(r io.Reader, opts Options, sniff func(string) (byte, error)) (scanner, error) {
	if err := opts.check(); err != nil {
		return scanner{}, err
	}
	data, err := readAll(r, MaxUnpacked)
	switch {
	case err != nil:
		return scanner{}, err
	case hasMagic(data, oleMagic):
		return scanner{}, errors.New("this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
	case hasMagic(data, zipMagic):
		return scanner{}, g.readWorkbook(data, opts.Sheet, MaxUnpacked)
	}
	text, note, err := decode(data, opts.Encoding)
	if err != nil {
		return scanner{}, err
	}
	if note != "" {
		g.notes = append(g.notes, note)
	}
	return newScanner(text, opts.Delimiter, sniff)
}

func readGrid(r io.Reader, opts Options) (*grid, error) {
	g := new(grid)
	s, err := g.open(r, opts, sniffDelimiter)
	if err != nil {
		return nil, err
	}
	for s.text != "" {
		row, written, err := s.next()
		if err != nil {
			return nil, err
		}
		// In a table of one column, "" is how a blank record is written.
		deliberate := strings.HasPrefix(written, `"`) && len(row.Cells) == 1 && len(g.rows) > 0 && len(g.rows[0].Cells) == 1
		if err := g.add(row, deliberate); err != nil {
			return nil, err
		}
	}
	return g, nil
}

var errTooLarge = fmt.Errorf("the table is past the limit of %d rows or %d cells", MaxRows, MaxCells)

func (g *grid) add(row Row, evenIfBlank bool) error {
	if row.extent() == 0 && !evenIfBlank {
		if len(g.empty) < MaxRows {
			g.empty = append(g.empty, row.Line)
		}
		return nil
	}
	if g.cells += len(row.Cells); g.cells > MaxCells || len(g.rows) >= MaxRows+maxPreamble {
		return errTooLarge
	}
	g.rows = append(g.rows, row)
	return nil
}

var totalsLabel = regexp.MustCompile(`(?i)^\s*(grand |sub)?totals?\b`)

// body returns the data rows, and notes what in them may be no data.
func (g *grid) body(h span) []Row {
	rows := g.rows[h.end:]
	if h.end > h.first {
		// Files that were joined end to end keep their headers.
		header := g.rows[h.first:h.end]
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
		g.notef("line %d looks like a row of totals, but is read as data; if it is none, delete it", last.Line)
	}
	return rows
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
