package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A row maps a column's name to its cell.
type row map[string]string

// key is equal for two rows just if they agree in these columns.
func (r row) key(columns []string) string {
	cells := make([]string, len(columns))
	for i, column := range columns {
		cells[i] = r[column]
	}
	return fmt.Sprintf("%q", cells)
}

type table struct {
	header []string
	rows   []row
}

// readTable reads a CSV file, which must have the columns named.
func readTable(path string, needed ...string) (table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return table{}, err
	}
	lines, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff")))).ReadAll()
	if err != nil {
		return table{}, fmt.Errorf("%s: %w", path, err)
	}
	if len(lines) < 2 {
		return table{}, fmt.Errorf("%s has no rows", path)
	}
	t := table{header: lines[0]}
	for i, column := range t.header {
		if slices.Contains(t.header[:i], column) {
			return table{}, fmt.Errorf("%s has two columns called %q", path, column)
		}
	}
	for _, column := range needed {
		if !slices.Contains(t.header, column) {
			return table{}, fmt.Errorf("%s has no column %q", path, column)
		}
	}
	for _, line := range lines[1:] {
		r := row{}
		for i, cell := range line {
			r[t.header[i]] = cell
		}
		t.rows = append(t.rows, r)
	}
	return t, nil
}

func writeTable(path string, lines [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(lines); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o600)
}

// An election is the plain table, with its columns sorted as tmix init would.
type election struct {
	ballots        []row
	public, record []string
	// visible are the columns that the input list repeats: the public ones, and
	// "id" unless ids are random.
	visible []string
}

// readElection takes the column flags and the table's path, and returns the other arguments.
func readElection(args []string) (*election, []string, error) {
	flags := flag.NewFlagSet("plain", flag.ContinueOnError)
	idFlag, publicFlag, recordFlag := flags.String("id", "", "a column"), flags.String("public", "", "columns"), flags.String("record", "", "columns")
	if err := flags.Parse(args); err != nil {
		return nil, nil, err
	}
	if *publicFlag == "" {
		return nil, nil, errors.New("--public is missing: a trace out needs a column to go by")
	}
	t, err := readTable(flags.Arg(0))
	if err != nil {
		return nil, nil, err
	}
	id, idErr := t.columns(*idFlag)
	public, publicErr := t.columns(*publicFlag)
	record, recordErr := t.columns(*recordFlag)
	if err := errors.Join(idErr, publicErr, recordErr); err != nil {
		return nil, nil, err
	}
	if record == nil {
		record = slices.DeleteFunc(slices.Clone(t.header), func(c string) bool { return slices.Contains(id, c) || slices.Contains(public, c) })
	}
	e := &election{ballots: t.rows, public: public, record: record, visible: public}
	if id != nil {
		e.visible = append([]string{"id"}, public...)
		for _, ballot := range e.ballots {
			ballot["id"] = ballot[id[0]]
		}
	}
	return e, flags.Args()[1:], nil
}

// columns resolves a list of names, numbers from 1, and ranges.
func (t table) columns(list string) (names []string, err error) {
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		switch first, last := number(from), number(to); {
		case slices.Contains(t.header, item):
			names = append(names, item)
		case 1 <= first && first <= last && last <= len(t.header):
			names = append(names, t.header[first-1:last]...)
		default:
			return nil, fmt.Errorf("the table has no column %q", item)
		}
	}
	return names, nil
}

// unique returns the ballots that no other equals in these columns, by key.
func (e *election) unique(columns []string) map[string]row {
	counts, found := tally(e.ballots, columns), map[string]row{}
	for _, ballot := range e.ballots {
		if key := ballot.key(columns); counts[key] == 1 {
			found[key] = ballot
		}
	}
	return found
}

func tally(rows []row, columns []string) map[string]int {
	counts := map[string]int{}
	for _, r := range rows {
		counts[r.key(columns)]++
	}
	return counts
}
