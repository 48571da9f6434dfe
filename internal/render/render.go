// Package render writes tables and messages so that users' text stays text:
// no spreadsheet runs it and no terminal obeys it.
//
// Start with [Table] for results and [Safe] for messages.
package render

import (
	"bufio"
	"fmt"
	"io"

	"golang.org/x/term"
)

// Options choose the form of a table. The zero value is CSV that is safe to
// open in a spreadsheet.
type Options struct {
	// JSON writes an array of objects with keys in column order. Every value
	// is a string with the cell's exact text.
	JSON bool
	// Raw writes CSV cells exactly, except for control characters on a terminal.
	Raw bool
	// Terminal says that the output is a terminal. NewWriter sees that for
	// itself when given an *os.File, but not through a wrapper.
	Terminal bool
}

// A Writer streams one table.
type Writer struct {
	out    *bufio.Writer
	opts   Options
	header []string // in JSON, the encoded keys
	rows   int
}

// NewWriter starts a table with the given header. Call [Writer.Close] to end it.
func NewWriter(w io.Writer, header []string, opts Options) *Writer {
	if f, ok := w.(interface{ Fd() uintptr }); ok && term.IsTerminal(int(f.Fd())) {
		opts.Terminal = true
	}
	t := &Writer{out: bufio.NewWriter(w), opts: opts, header: header}
	start := []byte("[")
	if opts.JSON {
		t.header = jsonKeys(header)
	} else {
		start = appendCSV(nil, header, opts)
	}
	_, _ = t.out.Write(start) // bufio keeps the error for Write and Close
	return t
}

// Write adds a row, which must have a cell for each column.
func (w *Writer) Write(cells []string) error {
	if len(cells) != len(w.header) {
		return fmt.Errorf("row %d has %d cells, where the header has %d", w.rows+1, len(cells), len(w.header))
	}
	b := w.out.AvailableBuffer()
	if w.opts.JSON {
		if w.rows > 0 {
			b = append(b, ',')
		}
		b = appendObject(append(b, '\n'), w.header, cells)
	} else {
		b = appendCSV(b, cells, w.opts)
	}
	w.rows++
	_, err := w.out.Write(b)
	return err
}

// Close ends the table and reports the first failed write, if any. It leaves
// the underlying writer open.
func (w *Writer) Close() error {
	if w.opts.JSON {
		end := "\n]\n"
		if w.rows == 0 {
			end = "]\n"
		}
		if _, err := w.out.WriteString(end); err != nil {
			return err
		}
	}
	return w.out.Flush()
}

// Table writes a whole table, asking for each of its rows in turn.
func Table(w io.Writer, header []string, rows int, row func(i int) []string, opts Options) error {
	t := NewWriter(w, header, opts)
	for i := range rows {
		if err := t.Write(row(i)); err != nil {
			return err
		}
	}
	return t.Close()
}
