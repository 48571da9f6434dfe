package querier

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

// Lists are the two sides of a mix, as tables to choose rows from.
type Lists struct{ Inputs, Outputs Side }

// A Side is the input list or the output list.
type Side struct {
	// IDs holds each input's id. Outputs have none, and go by their row number, from 1.
	IDs []string
	// IDColumn, if set, is another name for the column "id".
	IDColumn string
	Columns  []string
	Rows     [][]string // a cell for each column
	// Unreadable marks outputs that hold no record. It may be nil.
	Unreadable []bool

	defaultProof protocols.Proof // of the mixnet that it came from, if any
}

// ListsOf returns the lists of a mix, once it is done.
func ListsOf(m *protocols.Machine) (lists Lists, mixed bool) {
	outputs, mixed := m.Outputs()
	if !mixed {
		return Lists{}, false
	}
	inputs, _ := m.Inputs()
	in, out := Side{IDColumn: m.Manifest().IDColumn, Columns: m.Manifest().Public}, Side{Columns: m.Manifest().Record}
	out.defaultProof = m.Proofs()[0]
	for i := range inputs {
		in.IDs, in.Rows = append(in.IDs, inputs[i].ID), append(in.Rows, inputs[i].Public)
		out.Rows, out.Unreadable = append(out.Rows, outputs[i].Record), append(out.Unreadable, outputs[i].Unreadable)
	}
	return Lists{in, out}, true
}

// check is for lists that were made by hand, as from plain tables.
func (l Lists) check() error {
	if in, out := len(l.Inputs.Rows), len(l.Outputs.Rows); in != out {
		return fmt.Errorf("there are %d inputs and %d outputs, and a mix has as many of each", in, out)
	}
	for _, s := range []Side{l.Inputs, l.Outputs} {
		ragged := slices.ContainsFunc(s.Rows, func(row []string) bool { return len(row) != len(s.Columns) })
		if ragged || s.IDs != nil && len(s.IDs) != len(s.Rows) || s.Unreadable != nil && len(s.Unreadable) != len(s.Rows) {
			return fmt.Errorf("the %s are ragged: each row needs a cell for each column, and an entry in each list that is set", s.name())
		}
	}
	return nil
}

// Key returns the name of what identifies a row: "id" or "row".
func (s Side) Key() string {
	if s.IDs != nil {
		return "id"
	}
	return "row"
}

// KeyOf returns a row's id, or its number. Rows count from 0 here.
func (s Side) KeyOf(row int) string {
	if s.IDs != nil {
		return s.IDs[row]
	}
	return rowNumber(row)
}

func rowNumber(row int) string { return strconv.Itoa(row + 1) }

func (s Side) name() string {
	if s.IDs != nil {
		return "inputs"
	}
	return "outputs"
}

// A column gives each row's cell.
type column struct {
	name string
	key  bool // every value names one row
	// numbers is set if the cells are the row numbers, which need no search.
	numbers bool
	cell    func(row int) string
	// defined is false for a row that has no such cell, and nil if all have.
	defined func(row int) bool
}

// column finds a column whatever its case or outer spaces. A table's own
// columns come before "id" and "row". The empty name is the side's key.
func (s Side) column(name string) (column, error) {
	same := func(other string) bool { return strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(other)) }
	c := slices.Index(s.Columns, name)
	if c < 0 {
		c = slices.IndexFunc(s.Columns, same)
	}
	switch {
	case name == "":
		return column{name: s.Key(), key: true, numbers: s.IDs == nil, cell: s.KeyOf}, nil
	case c >= 0:
		return column{
			name:    s.Columns[c],
			cell:    func(row int) string { return s.Rows[row][c] },
			defined: func(row int) bool { return s.Unreadable == nil || !s.Unreadable[row] },
		}, nil
	case s.IDs != nil && (same("id") || s.IDColumn != "" && same(s.IDColumn)):
		return s.column("")
	case same("row"):
		return column{name: "row", key: true, numbers: true, cell: rowNumber}, nil
	}
	return column{}, fmt.Errorf("unknown column %q: the %s have %s", name, s.name(), english.Quoted(append([]string{s.Key()}, s.Columns...), 30))
}

func (c column) has(row int) bool { return c.defined == nil || c.defined(row) }
