package table

import (
	"fmt"
	"slices"
)

// A Layout names the columns that a mixnet uses, as its manifest keeps them.
type Layout struct {
	ID     string // a column, or a CSV list of several; empty if ids are random
	Public []string
	Record []string
}

// An Entry is a row cut along a [Layout]. Its cells are exactly as written.
type Entry struct {
	Line   int
	ID     string // empty if the layout has no id column
	Public []string
	Record []string
}

// Choose makes a layout from the values of --id, --public and --record, any of
// which may be empty. Nothing is public unless named, and the record defaults
// to every column that is neither id, public nor hidden in its sheet.
func (t *Table) Choose(id, public, record string) (Layout, error) {
	var l Layout
	var err error
	if l.ID, err = t.ChooseID(id); err != nil {
		return Layout{}, fmt.Errorf("--id: %w", err)
	}
	if l.Public, err = t.selectNames(public); err != nil {
		return Layout{}, fmt.Errorf("--public: %w", err)
	}
	if l.Record, err = t.selectNames(record); err != nil {
		return Layout{}, fmt.Errorf("--record: %w", err)
	}
	if l.Record == nil {
		taken := slices.Concat(t.idNames(l.ID), l.Public, t.hidden)
		l.Record = slices.DeleteFunc(slices.Clone(t.Columns), func(name string) bool { return slices.Contains(taken, name) })
	}
	if len(l.Record) == 0 {
		return Layout{}, t.errorf("no column is left for the record; name some with --record")
	}
	return l, nil
}

func (t *Table) selectNames(cols string) ([]string, error) {
	columns, err := t.Select(cols)
	if err != nil {
		return nil, err
	}
	var names []string
	seen := map[int]bool{}
	for _, c := range columns {
		if seen[c] {
			return nil, fmt.Errorf("column %s is listed twice", quote(t.names[c]))
		}
		seen[c] = true
		names = append(names, t.names[c])
	}
	return names, nil
}

// positions are a layout's columns in one table.
type positions struct{ id, public, record []int }

func (t *Table) locate(l Layout) (positions, error) {
	id := t.idNames(l.ID)
	all, err := t.Find(slices.Concat(id, l.Public, l.Record)...)
	if err != nil {
		return positions{}, err
	}
	rest := all[len(id):]
	return positions{all[:len(id)], rest[:len(l.Public)], rest[len(l.Public):]}, nil
}

// Apply cuts every row along the layout, finding columns by name wherever this
// table has them. It refuses blank and repeated ids, by line. Print
// [Table.Warnings] beside it.
func (t *Table) Apply(l Layout) ([]Entry, error) {
	at, err := t.locate(l)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(t.Rows))
	var cells slab
	for i, r := range t.Rows {
		entries[i] = Entry{r.Line, r.id(at.id), cells.pick(r, at.public), cells.pick(r, at.record)}
	}
	if l.ID != "" {
		if err := t.checkIDs(entries, l.ID, at.id); err != nil {
			return nil, err
		}
	}
	return entries, nil
}
