package querier

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tracemix/tmix/internal/alike"
	"github.com/tracemix/tmix/internal/english"
)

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
