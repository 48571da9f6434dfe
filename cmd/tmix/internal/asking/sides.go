package asking

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A side is the inputs or the outputs, with the names and numbers by which the
// user knows its columns. Those are fixed before its rows are.
type side struct {
	querier.Side
	name   string
	header *table.Table
	// names holds the querier's name for each of the header's columns. That of
	// the key, id or row, is empty.
	names []string
	keys  map[string]bool // made when first needed
}

type sides struct{ inputs, outputs *side }

func (s sides) of(kind policy.Kind) (asked, classed *side) {
	if kind == policy.TraceIn {
		return s.inputs, s.outputs
	}
	return s.outputs, s.inputs
}

// sidesOf returns a mixnet's sides, without their rows. Their columns are
// numbered as tmix inputs and tmix outputs print them.
func sidesOf(manifest *wire.Manifest) (both sides, err error) {
	if both.inputs, err = newSide("inputs", querier.Side{IDs: []string{}, IDColumn: manifest.IDColumn, Columns: manifest.Public}); err != nil {
		return both, err
	}
	both.outputs, err = newSide("outputs", querier.Side{Columns: manifest.Record})
	return both, err
}

func (s sides) fill(lists querier.Lists) { s.inputs.Side, s.outputs.Side = lists.Inputs, lists.Outputs }

// newSide reads the side's header back as a table, so that COLS means here what it means for one.
func newSide(name string, list querier.Side) (*side, error) {
	header, err := cli.Header("the "+name, append([]string{list.Key()}, list.Columns...))
	return &side{Side: list, name: name, header: header, names: append([]string{""}, list.Columns...)}, err
}

// columns turns COLS into the querier's names.
func (s *side) columns(cols string) ([]string, error) {
	numbers, err := s.header.Select(cols)
	if err != nil {
		// Every side has a key and row numbers, whether or not its header shows them.
		switch name := strings.TrimSpace(cols); {
		case s.isKey(name):
			return []string{""}, nil
		case strings.EqualFold(name, "row"):
			return []string{"row"}, nil
		}
		return nil, fmt.Errorf("unknown column in %w", err)
	}
	if numbers == nil {
		return nil, fmt.Errorf("no column is named; the %s have %s", s.name, view.QuoteSome(s.header.Columns))
	}
	names := make([]string, len(numbers))
	for i, c := range numbers {
		if c >= len(s.names) {
			return nil, fmt.Errorf("column %d of the %s is empty", c+1, s.name)
		}
		names[i] = s.names[c]
	}
	return names, nil
}

// isKey reports whether name is that of the column which identifies the rows.
func (s *side) isKey(name string) bool {
	return strings.EqualFold(name, s.Key()) || s.IDColumn != "" && strings.EqualFold(name, s.IDColumn)
}

// holds reports whether a row has this value in a column, given by the querier's name.
func (s *side) holds(column, value string) bool {
	if column == "" {
		return s.has(value)
	}
	c := slices.Index(s.Columns, column)
	return c >= 0 && slices.ContainsFunc(s.Rows, func(row []string) bool { return row[c] == value })
}

// has reports whether a row has this id, or this number.
func (s *side) has(key string) bool {
	if s.IDs == nil {
		row, err := strconv.Atoi(key)
		return err == nil && 1 <= row && row <= len(s.Rows)
	}
	if s.keys == nil {
		s.keys = make(map[string]bool, len(s.IDs))
		for _, id := range s.IDs {
			s.keys[id] = true
		}
	}
	return s.keys[key]
}
