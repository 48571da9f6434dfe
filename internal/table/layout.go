package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Layout names the columns that a mixnet uses, as its manifest keeps them.
type Layout struct {
	ID     string // empty if ids are random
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
// to every column that is neither id nor public.
func (t *Table) Choose(id, public, record string) (Layout, error) {
	var l Layout
	var err error
	if !isBlank(id) {
		c, err := t.Column(id)
		if err != nil {
			return Layout{}, fmt.Errorf("--id: %w", err)
		}
		l.ID = t.names[c]
	}
	if l.Public, err = t.selectNames(public); err != nil {
		return Layout{}, fmt.Errorf("--public: %w", err)
	}
	if l.Record, err = t.selectNames(record); err != nil {
		return Layout{}, fmt.Errorf("--record: %w", err)
	}
	if l.Record == nil {
		l.Record = slices.DeleteFunc(slices.Clone(t.Columns), func(name string) bool {
			return name == l.ID || slices.Contains(l.Public, name)
		})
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

// positions are a layout's columns in one table. id has one element or none.
type positions struct{ id, public, record []int }

func (t *Table) locate(l Layout) (positions, error) {
	var id []string
	if l.ID != "" {
		id = []string{l.ID}
	}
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
	for i, r := range t.Rows {
		entries[i] = Entry{Line: r.Line, Public: r.Pick(at.public), Record: r.Pick(at.record)}
		if l.ID != "" {
			entries[i].ID = r.cell(at.id[0])
		}
	}
	if l.ID != "" {
		if err := t.checkIDs(entries, l.ID); err != nil {
			return nil, err
		}
	}
	return entries, nil
}

// checkIDs reports each kind of bad id once. Ids that differ only in outer
// spaces are repeats, since nobody could tell them apart in a list.
func (t *Table) checkIDs(entries []Entry, column string) error {
	var blank, garbled, repeated tally
	var repeatedID string
	firstLine := make(map[string]int, len(entries))
	for _, e := range entries {
		switch id := strings.TrimSpace(e.ID); {
		case id == "":
			blank.add(e.Line)
		case strings.ContainsFunc(e.ID, isUnprintable):
			garbled.add(e.Line)
		case firstLine[id] == 0:
			firstLine[id] = e.Line
		default:
			if repeated.add(e.Line); repeated.n == 1 {
				repeatedID = id
			}
		}
	}
	var errs []error
	if blank.n > 0 {
		errs = append(errs, t.errorf("%v has a blank id in column %s", blank, quote(column)))
	}
	if garbled.n > 0 {
		errs = append(errs, t.errorf("%v has a control character in its id", garbled))
	}
	if repeated.n > 0 {
		errs = append(errs, t.errorf("id %s is on line %d and again on line %d%s",
			quote(repeatedID), firstLine[repeatedID], repeated.line, andMore(repeated.n-1, "repeat")))
	}
	return errors.Join(errs...)
}

// isUnprintable reports whether CSV output spells r as an escape. An id with
// such a character could not be read back from a list.
func isUnprintable(r rune) bool {
	return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' ||
		'\u2028' <= r && r <= '\u202e' || '\u2066' <= r && r <= '\u2069'
}
