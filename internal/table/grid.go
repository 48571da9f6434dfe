package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table/xlsx"
)

// A grid is a file's rows that are not empty, before a header is found.
type grid struct {
	rows    []Row
	empty   []int // the lines of the first empty rows
	notes   []string
	doubts  []doubt
	asIs    bool
	skip    []lineSpan
	skipped tally
	cells   int
	margin  int // the empty columns taken off at the left

	// sheet is nil unless the file is a workbook, which does not store the blank cells that end a row.
	sheet *xlsx.Sheet

	// Of delimited text.
	delimiter   byte
	spaced      bool         // as in the scanner
	spacedLines map[int]bool // the rows with an unquoted field that starts with a space
	tallRows    []Row        // those of several lines
}

func (g *grid) notef(format string, args ...any) {
	g.notes = append(g.notes, fmt.Sprintf(format, args...))
}

// open reads a workbook into g, or else returns a scanner over the file's text.
func (g *grid) open(r io.Reader, opts Options, sniff func(string) (byte, error)) (scanner, error) {
	if err := opts.check(); err != nil {
		return scanner{}, err
	}
	g.asIs, g.skip = opts.AsIs, opts.SkipLines.spans
	data, err := readAll(r, MaxUnpacked)
	switch {
	case err != nil:
		return scanner{}, err
	case hasMagic(data, oleMagic):
		return scanner{}, errors.New("this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
	case hasMagic(data, zipMagic):
		return scanner{}, g.readWorkbook(data, opts.Sheet, MaxUnpacked)
	case isPDF(data):
		if err := g.checkFormat("PDF"); err != nil {
			return scanner{}, err
		}
	}
	if opts.beside && utf8.Valid(data) {
		opts.Encoding = ""
	}
	text, note, err := decode(data, opts.Encoding)
	if err != nil {
		return scanner{}, err
	}
	if note != "" {
		g.notes = append(g.notes, note)
	}
	if err := g.checkFormat(otherFormat(text)); err != nil {
		return scanner{}, err
	}
	return newScanner(text, opts.Delimiter, sniff)
}

func readGrid(r io.Reader, opts Options) (*grid, error) {
	g := new(grid)
	s, err := g.open(r, opts, sniffDelimiter)
	if err != nil {
		return nil, err
	}
	if err := g.readRows(s, opts); err != nil {
		return nil, err
	}
	if g.skipped.n > 0 {
		g.notef("skipped %v, as --skip-lines says", g.skipped)
	}
	return g, nil
}

// skips reports whether --skip-lines leaves the row out.
func (g *grid) skips(row Row) bool {
	skip := slices.ContainsFunc(g.skip, func(s lineSpan) bool { return s.first <= row.Line && row.Line <= s.last })
	if skip && row.extent() > 0 {
		g.skipped.add(row.Line)
	}
	return skip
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
	if !isBlank(g.rows[0].cell(0)) {
		return
	}
	margin := reach(g.rows)
	for _, r := range g.rows {
		if start := slices.IndexFunc(r.Cells, func(c string) bool { return !isBlank(c) }); start >= 0 {
			margin = min(margin, start)
		}
	}
	if margin == 0 {
		return
	}
	g.margin = margin
	for i, r := range g.rows {
		g.rows[i].Cells = r.Cells[min(margin, len(r.Cells)-1):]
	}
	g.notef("left out %s at the left with no name and no data; column numbers start after that", english.Counted(margin, "column"))
}
