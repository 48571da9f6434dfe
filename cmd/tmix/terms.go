package main

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const (
	defaultMaxRows = 1_000_000
	maxRecordBytes = wire.MaxBlocks*wire.BlockBytes - wire.SaltBytes
)

// columnFlags say how a table's columns are used, and how much a mixnet holds.
type columnFlags struct {
	id, public, record            string
	recordBytes, minRows, maxRows int
	table                         table.Options
	flags                         *pflag.FlagSet
}

func (f *columnFlags) addFlags(flags *pflag.FlagSet, defaultMinRows int) {
	f.flags = flags
	flags.StringVar(&f.id, "id", "", "the `column` that identifies a row (default: ids are random)")
	flags.StringVar(&f.public, "public", "", "`columns` to post in the clear: names, numbers or ranges (default: none)")
	flags.StringVar(&f.record, "record", "", "`columns` to encrypt and mix (default: all that are neither id nor public)")
	flags.IntVar(&f.recordBytes, "record-bytes", 0, "the size of the largest record (default: room for the table's longest)")
	flags.IntVar(&f.minRows, "min-rows", defaultMinRows, "the least number of rows that may be mixed")
	flags.IntVar(&f.maxRows, "max-rows", 0, "the most rows that one submitter may post (default: a million, or twice the table's)")
	f.table.AddFlags(flags)
}

// terms returns the columns, sizes and default modulus of a mixnet for tables
// like sample. The parties and the policy are left to the caller.
func (f *columnFlags) terms(sample *table.Table) (wire.Terms, error) {
	layout, err := sample.Choose(f.id, f.public, f.record)
	if err != nil {
		return wire.Terms{}, err
	}
	terms := wire.Terms{
		Modulus:  residue.DefaultModulus().Bytes(),
		IDColumn: layout.ID, Public: layout.Public, Record: layout.Record,
		RecordBytes: f.recordBytes, MinRows: f.minRows, MaxRows: f.maxRows,
	}
	if !f.flags.Changed("max-rows") {
		terms.MaxRows = min(max(defaultMaxRows, 2*len(sample.Rows), f.minRows), wire.MaxRows)
	}
	if f.flags.Changed("record-bytes") {
		if blank := protocols.RecordSize(make([]string, len(layout.Record))); f.recordBytes < blank {
			return terms, fmt.Errorf("--record-bytes %d is too small: even a blank record takes %s", f.recordBytes, counted(blank, "byte"))
		}
		return terms, nil
	}
	size, line, err := longestRecord(sample, layout.Record)
	if err == nil && size > maxRecordBytes {
		err = fmt.Errorf("%s: line %d: its record takes %d bytes, and the limit is %d (%d blocks); choose fewer columns with --record",
			sample.Name, line, size, maxRecordBytes, wire.MaxBlocks)
	}
	// A block costs the same however full it is, so allow all of the last one.
	blocks := (wire.SaltBytes + size + wire.BlockBytes - 1) / wire.BlockBytes
	terms.RecordBytes = blocks*wire.BlockBytes - wire.SaltBytes
	return terms, err
}

func longestRecord(t *table.Table, record []string) (size, line int, err error) {
	columns, err := t.Find(record...)
	if err != nil {
		return 0, 0, err
	}
	size, line = protocols.RecordSize(make([]string, len(columns))), 1
	for _, row := range t.Rows {
		if n := protocols.RecordSize(row.Pick(columns)); n > size {
			size, line = n, row.Line
		}
	}
	return size, line, nil
}

func layoutOf(terms wire.Terms) table.Layout {
	return table.Layout{ID: terms.IDColumn, Public: terms.Public, Record: terms.Record}
}

// readTable reads a table, or standard input for "-", and says what it guessed.
func (a *app) readTable(path string, options table.Options) (*table.Table, error) {
	stdin, err := a.input(path)
	if err != nil {
		return nil, err
	}
	t, err := table.ReadFile(path, stdin, options)
	if err != nil {
		return nil, err
	}
	a.console.note(t.Notes...)
	return t, nil
}

// readText reads a plan or a policy, in any encoding that a table may have.
func (a *app) readText(path string) (string, error) {
	stdin, err := a.input(path)
	if err != nil {
		return "", err
	}
	content, notes, err := table.ReadText(path, stdin, "")
	a.console.note(notes...)
	return content, err
}

// rowsOf cuts a table into the rows of a mixnet, in the table's order. If any
// does not fit, or there is none, it returns no rows.
func (a *app) rowsOf(t *table.Table, manifest *wire.Manifest) ([]protocols.Row, error) {
	const mostNamed = 10
	layout := layoutOf(manifest.Terms)
	entries, err := t.Apply(layout)
	if err != nil {
		return nil, err
	}
	if err := requireRows(t); err != nil {
		return nil, err
	}
	rows := make([]protocols.Row, len(entries))
	var problems []error
	for i, entry := range entries {
		rows[i] = protocols.Row{ID: entry.ID, Public: entry.Public, Record: entry.Record}
		row := rows[i]
		if layout.ID == "" {
			row.ID = "random" // as it will be
		}
		if err := row.Check(manifest); err != nil {
			problems = append(problems, fmt.Errorf("%s: line %d: %w", t.Name, entry.Line, err))
		}
	}
	if more := len(problems) - mostNamed; more > 0 {
		problems = append(problems[:mostNamed], fmt.Errorf("%s: and %s like these", t.Name, counted(more, "more row")))
	}
	if problems != nil {
		return nil, errors.Join(problems...)
	}
	a.console.warn(t.Warnings(layout)...)
	return rows, nil
}

func requireRows(t *table.Table) error {
	if len(t.Rows) == 0 {
		return fmt.Errorf("%s is empty: it has a header, and no rows", t.Name)
	}
	return nil
}
