package view

import (
	"io"
	"slices"
	"strconv"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/render"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func ListInputs(manifest *wire.Manifest, rows []protocols.Submitted) Listing {
	return Listing{append([]string{"id"}, manifest.Public...), len(rows), func(i int) []string {
		return append([]string{rows[i].ID}, rows[i].Public...)
	}}
}

// A Listing is a result that is a table, with its rows made on demand.
type Listing struct {
	Header []string
	Rows   int
	Row    func(i int) []string
}

func (l Listing) Write(to io.Writer, options render.Options) error {
	return render.Table(to, l.Header, l.Rows, l.Row, options)
}

// unreadableCell stands in every cell of an output that holds no record.
const unreadableCell = "(unreadable)"

func ListOutputs(manifest *wire.Manifest, outputs []protocols.Output) Listing {
	return Listing{append([]string{"row"}, manifest.Record...), len(outputs), func(i int) []string {
		record := outputs[i].Record
		if outputs[i].Unreadable {
			record = slices.Repeat([]string{unreadableCell}, len(record))
		}
		return append([]string{RowNumber(i)}, record...)
	}}
}

// RowNumber returns a row's number for people, who count from 1.
func RowNumber(row int) string { return strconv.Itoa(row + 1) }

func ListRows(rows []int) string {
	return english.Some(len(rows), 10, func(i int) string { return RowNumber(rows[i]) })
}

func IsAccepted(row protocols.Submitted) bool { return row.Rejected == "" }
