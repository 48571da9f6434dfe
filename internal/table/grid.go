package table

import (
	"errors"
	"fmt"
	"io"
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
	if s.spaced = opts.Delimiter == "" && isSpaced(s); s.spaced {
		g.notef("a space follows every delimiter, and is read as part of it; to keep it in the cells, give --delimiter")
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

// dropMargin takes off the empty columns to the left of a table.
func (g *grid) dropMargin() {
	margin := reach(g.rows)
	for _, r := range g.rows {
		if start := slices.IndexFunc(r.Cells, func(c string) bool { return !isBlank(c) }); start >= 0 {
			margin = min(margin, start)
		}
	}
	if margin == 0 {
		return
	}
	for i, r := range g.rows {
		g.rows[i].Cells = r.Cells[min(margin, len(r.Cells)-1):]
	}
	g.notef("left out %s at the left with no name and no data; column numbers start after that", count(margin, "column"))
}
