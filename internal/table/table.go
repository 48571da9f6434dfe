// Package table reads tables as people have them: CSV, TSV and xlsx, gzipped
// or not, in the usual encodings, under title rows and stacked headers.
//
// Start with [ReadFile]. [Table.Choose] turns the column flags into a [Layout],
// and [Table.Apply] cuts any station's table along that layout. [ReadIDs],
// [ReadText] and [SplitList] read the smaller inputs.
//
// Nothing is misread in silence: a guess is reported in [Table.Notes], and a
// file that could be read in two ways is refused, with the flag that settles
// it. No row is dropped on a guess.
//
// Messages quote users' text with Go escapes, so they are safe to print.
// docs/reference/tables.md has the rules.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tracemix/tmix/internal/english"
)

// A Table is a file's header and data rows.
type Table struct {
	Name    string   // of the file, as messages show it
	Columns []string // never blank, and unique whatever their case
	Rows    []Row    // in file order, without empty rows; there may be none
	Notes   []string // what was guessed or skipped, for standard error

	HeaderLine int  // where the header starts, or else the first row
	AsIs       bool // as in [Options]

	// names is Columns, then the trailing columns with neither a header nor
	// data. Another station's file may use those, so they can be selected.
	names []string
	// hidden names the columns that a sheet hides. They are used only if named.
	hidden []string
}

// ReadFile reads the table at path, or from stdin if path is "-".
func ReadFile(path string, stdin io.Reader, opts Options) (*Table, error) {
	return fromFile(path, stdin, func(r io.Reader, name string) (*Table, error) { return Read(r, name, opts) })
}

// Read reads a table. Its format is told from its content; name is for messages.
func Read(r io.Reader, name string, opts Options) (*Table, error) {
	t := &Table{Name: displayName(name), AsIs: opts.AsIs}
	if err := t.read(r, opts); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	return t, nil
}

func (t *Table) read(r io.Reader, opts Options) error {
	g, err := readGrid(r, opts)
	if err != nil {
		return err
	}
	// A doubt may be the cause of an error that comes after it.
	err = t.shape(g, opts)
	if err := errors.Join(g.settle(), err); err != nil {
		return err
	}
	for _, note := range g.notes {
		t.Notes = append(t.Notes, t.Name+": "+note)
	}
	return nil
}

// shape finds the table in a grid.
func (t *Table) shape(g *grid, opts Options) error {
	if len(g.rows) == 0 {
		return errors.New("the file is empty")
	}
	if !opts.NoHeader {
		g.dropMargin()
	}
	h, err := findHeader(g, opts)
	if err != nil {
		return err
	}
	header := g.rows[h.first:h.end]
	t.HeaderLine = g.rows[h.first].Line
	var usual profile
	t.Rows, usual = g.body(h)
	width, err := g.width(header, t.Rows)
	if err != nil {
		return err
	}
	t.names = columnNames(header, width)
	used := max(reach(header), reach(t.Rows), 1)
	if len(t.Rows) > MaxRows || len(t.Rows) > MaxCells/used {
		return errTooLarge
	}
	t.Columns = slices.Clip(t.names[:used])
	if used < width {
		g.notef("left out %s at the right with no name and no data", english.Counted(width-used, "column"))
	}
	if len(header) > 0 {
		g.noteInventedNames(header, t.Columns)
	}
	if g.sheet != nil {
		g.findHidden(t)
	}
	if g.sheet != nil && len(t.Rows) > 0 {
		g.spreadMerged(t)
		g.markPictures(t)
	}
	g.checkBallots(header, t, usual)
	g.square(t.Rows, used)
	return nil
}

func (t *Table) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", t.Name, fmt.Errorf(format, args...))
}
