package querier

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/alike"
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

// mark chooses the rows that hold one of the values, and says which values it found.
func (c column) mark(values []string, chosen []bool) (found map[string]bool) {
	found = make(map[string]bool, len(values))
	for _, value := range values {
		found[value] = false
	}
	if c.numbers {
		for _, value := range values {
			if n, _ := strconv.Atoi(value); 1 <= n && n <= len(chosen) && value == rowNumber(n-1) {
				chosen[n-1], found[value] = true, true
			}
		}
		return found
	}
	for row := range chosen {
		if _, wanted := found[c.cell(row)]; wanted && c.has(row) {
			chosen[row], found[c.cell(row)] = true, true
		}
	}
	return found
}

// nearMatch returns one of the missing values, and a cell that looks like it,
// unless that cell was found under its own spelling.
func (c column) nearMatch(rows int, missing []string, found map[string]bool) (written, meant string) {
	if len(missing) == 0 || c.numbers {
		return "", ""
	}
	byKey := map[string]string{}
	for _, value := range missing {
		byKey[alike.Squeeze(value)] = value
	}
	for row := range rows {
		if written, near := byKey[alike.Squeeze(c.cell(row))]; near && c.has(row) && !found[c.cell(row)] {
			return written, c.cell(row)
		}
	}
	return "", ""
}

// A Selector chooses the rows that hold one of some values in a column. The
// empty Column is the side's key: ids, or row numbers.
type Selector struct {
	All    bool // every row
	Column string
	Values []string
}

// Choose returns the union of the selectors. An unknown id or row number is an
// error, and so is a value that a row holds but for case or spacing. Another
// value that no row holds is only worth a warning.
func (s Side) Choose(selectors []Selector) (chosen []bool, warnings []string, err error) {
	chosen = make([]bool, len(s.Rows))
	for _, selector := range selectors {
		c, err := s.column(selector.Column)
		if err != nil {
			return nil, nil, err
		}
		found := c.mark(selector.Values, chosen)
		if selector.All {
			chosen = slices.Repeat([]bool{true}, len(chosen))
		}
		missing := slices.DeleteFunc(slices.Clone(selector.Values), func(value string) bool { return found[value] })
		switch written, meant := c.nearMatch(len(s.Rows), missing, found); {
		case len(missing) == 0:
		case meant != written:
			return nil, nil, fmt.Errorf("unknown %s %q: the %s have it only in another case, spacing or Unicode form; did you mean %q?", c.name, written, s.name(), meant)
		case c.key:
			return nil, nil, fmt.Errorf("unknown %s %s: not among the %d %s", c.name, english.Quoted(missing, 5), len(s.Rows), s.name())
		default:
			warnings = append(warnings, fmt.Sprintf("none of the %s has %s = %s", s.name(), c.name, english.Quoted(missing, 5)))
		}
	}
	return chosen, warnings, nil
}
