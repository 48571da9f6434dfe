package cli

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const (
	defaultMaxRows = 1_000_000
	maxRecordBytes = wire.MaxBlocks*wire.BlockBytes - wire.SaltBytes
)

// ColumnFlags say how a table's columns are used, and how much a mixnet holds.
type ColumnFlags struct {
	id, public, record            string
	recordBytes, minRows, maxRows int
	Threshold                     int // set by the caller; the sizes depend on the scheme
	Table                         table.Options
	Flags                         *pflag.FlagSet
}

func (f *ColumnFlags) AddFlags(flags *pflag.FlagSet, defaultMinRows int) {
	f.Flags = flags
	flags.StringVar(&f.id, "id", "", "the `columns` that identify a row, one or several (default: ids are random)")
	flags.StringVar(&f.public, "public", "", "`columns` to post in the clear: names, numbers or ranges (default: none)")
	flags.StringVar(&f.record, "record", "", "`columns` to encrypt and mix (default: all that are neither id nor public)")
	flags.IntVar(&f.recordBytes, "record-bytes", 0, "the size of the largest record (default: room for the table's longest)")
	flags.IntVar(&f.minRows, "min-rows", defaultMinRows, "the least number of rows that may be mixed")
	flags.IntVar(&f.maxRows, "max-rows", 0, "the most rows that one submitter may post (default: a million, or twice the table's)")
	f.Table.AddFlags(flags)
}

// Terms returns the scheme, columns and sizes of a mixnet for tables like
// sample. The parties and the policy are left to the caller.
func (f *ColumnFlags) Terms(sample *table.Table) (wire.Terms, error) {
	layout, err := sample.Choose(f.id, f.public, f.record)
	if err != nil {
		return wire.Terms{}, err
	}
	terms := wire.Terms{
		Threshold: f.Threshold,
		IDColumn:  layout.ID, Public: layout.Public, Record: layout.Record,
		RecordBytes: f.recordBytes, MinRows: f.minRows, MaxRows: f.maxRows,
	}
	if f.Threshold == 0 {
		terms.Modulus = residue.DefaultModulus().Bytes()
	}
	if !f.Flags.Changed("max-rows") {
		terms.MaxRows = min(max(defaultMaxRows, 2*len(sample.Rows), f.minRows), wire.MaxRows)
	}
	if f.Flags.Changed("record-bytes") {
		if blank := protocols.RecordSize(make([]string, len(layout.Record))); f.recordBytes < blank {
			return terms, fmt.Errorf("--record-bytes %d is too small: even a blank record takes %s", f.recordBytes, english.Counted(blank, "byte"))
		}
		return terms, nil
	}
	size, line, err := LongestRecord(sample, layout.Record)
	unit := block
	if f.Threshold > 0 {
		unit = piece
	}
	if err == nil && size > unit.roomFor(size) {
		err = fmt.Errorf("%s: line %d: its record takes %d bytes, and the limit is %d (%d %ss); choose fewer columns with --record",
			sample.Name, line, size, unit.roomFor(size), unit.most, unit.name)
	}
	terms.RecordBytes = unit.roomFor(size)
	return terms, err
}

// A recordUnit is what a scheme cuts records into.
type recordUnit struct {
	name              string
	bytes, salt, most int
	sparePercent      int // pieces are small, and filling the last leaves little room for a longer record
}

var (
	block = recordUnit{name: "block", bytes: wire.BlockBytes, salt: wire.SaltBytes, most: wire.MaxBlocks}
	piece = recordUnit{name: "piece", bytes: wire.PieceBytes, most: (maxRecordBytes + wire.PieceBytes - 1) / wire.PieceBytes, sparePercent: 25}
)

// roomFor returns the record size for a sample whose longest record has size
// bytes. A unit costs the same however full it is, so all of the last is allowed.
func (u recordUnit) roomFor(size int) int {
	wanted := u.salt + size + (size*u.sparePercent+99)/100
	return min((wanted+u.bytes-1)/u.bytes, u.most)*u.bytes - u.salt
}

func LongestRecord(t *table.Table, record []string) (size, line int, err error) {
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

func LayoutOf(terms wire.Terms) table.Layout {
	return table.Layout{ID: terms.IDColumn, Public: terms.Public, Record: terms.Record}
}
