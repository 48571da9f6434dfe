package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/querier"
)

// A Side is the inputs or the outputs, with the names and numbers by which the
// user knows its columns. Those are fixed before its rows are.
type Side struct {
	querier.Side
	Name   string
	Header *table.Table
	// Names holds the querier's name for each of the header's columns. That of
	// the key, id or row, is empty.
	Names []string
	keys  map[string]bool // made when first needed
}

// NewSide reads the side's header back as a table, so that COLS means here what it means for one.
func NewSide(name string, list querier.Side) (*Side, error) {
	header, err := Header("the "+name, append([]string{list.Key()}, list.Columns...))
	return &Side{Side: list, Name: name, Header: header, Names: append([]string{""}, list.Columns...)}, err
}

// Resolve turns COLS into the querier's names.
func (s *Side) Resolve(cols string) ([]string, error) {
	numbers, err := s.Header.Select(cols)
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
		return nil, fmt.Errorf("no column is named; the %s have %s", s.Name, view.QuoteSome(s.Header.Columns))
	}
	names := make([]string, len(numbers))
	for i, c := range numbers {
		if c >= len(s.Names) {
			return nil, fmt.Errorf("column %d of the %s is empty", c+1, s.Name)
		}
		names[i] = s.Names[c]
	}
	return names, nil
}

// isKey reports whether name is that of the column which identifies the rows.
func (s *Side) isKey(name string) bool {
	return strings.EqualFold(name, s.Key()) || s.IDColumn != "" && strings.EqualFold(name, s.IDColumn)
}

// holds reports whether a row has this value in a column, given by the querier's name.
func (s *Side) holds(column, value string) bool {
	if column == "" {
		return s.has(value)
	}
	c := slices.Index(s.Columns, column)
	return c >= 0 && slices.ContainsFunc(s.Rows, func(row []string) bool { return row[c] == value })
}

// has reports whether a row has this id, or this number.
func (s *Side) has(key string) bool {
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
