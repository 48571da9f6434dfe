package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// levelMark joins the cells of a stacked header.
const levelMark = " / "

// tidy drops outer spaces, and makes one space of each inner run or line break.
func tidy(name string) string { return strings.Join(strings.Fields(name), " ") }

// fold is the form in which names are compared.
func fold(name string) string { return norm.NFC.String(cases.Fold().String(tidy(name))) }

// columnNames gives each column a unique name. Names come from the header's
// text, not from positions, so that they survive a reordering of contests.
func columnNames(header []Row, width int) []string {
	names := make([]string, width)
	written := map[string]bool{}
	levels := make([]string, len(header))
	for c := range names {
		// Blank cells above a column's first filled one are merged with
		// their left neighbours, and so keep those values. A column with no
		// filled cell continues the one before, as in "vote for three".
		if top := slices.IndexFunc(header, func(r Row) bool { return !isBlank(r.cell(c)) }); top >= 0 {
			for i := top; i < len(header); i++ {
				levels[i] = tidy(header[i].cell(c))
			}
		}
		names[c] = strings.Join(slices.Compact(slices.DeleteFunc(slices.Clone(levels), isBlank)), levelMark)
		if names[c] == "" {
			names[c] = fmt.Sprintf("column %d", c+1)
		}
		written[fold(names[c])] = true
	}
	uses := map[string]int{}
	for c, name := range names {
		key := fold(name)
		for uses[key]++; uses[key] > 1; uses[key]++ {
			if names[c] = fmt.Sprintf("%s #%d", name, uses[key]); !written[fold(names[c])] {
				break
			}
		}
	}
	return names
}

// noteInventedNames reports the columns that the header does not tell apart.
func (g *grid) noteInventedNames(header []Row, names []string) {
	var invented []string
	for c, name := range names {
		if !slices.ContainsFunc(header, func(r Row) bool { return !isBlank(r.cell(c)) && strings.HasSuffix(name, tidy(r.cell(c))) }) {
			invented = append(invented, name)
		}
	}
	if invented != nil {
		g.notef("a column with an empty or repeated header is named %s%s", quote(invented[0]), andMore(len(invented)-1, "column"))
	}
}

// An index finds a table's columns by name.
type index map[string]int

// index also lists the last level of a stacked name, where only one has it.
func (t *Table) index() index {
	byName, shared := index{}, map[string]bool{}
	for c, name := range t.names {
		if at := strings.LastIndex(name, levelMark); at >= 0 {
			key := fold(name[at+len(levelMark):])
			_, shared[key] = byName[key]
			byName[key] = c
		}
	}
	for key := range byName {
		if shared[key] {
			delete(byName, key)
		}
	}
	for c, name := range t.names {
		byName[fold(name)] = c
	}
	return byName
}

func (t *Table) noColumn(names ...string) error {
	return t.errorf("no column %s; the columns are %s", QuoteAll(names), QuoteAll(t.Columns))
}

// Find returns the indexes, from 0, of the columns with the given names,
// whatever their case or outer spaces. Numbers are names here, not positions.
func (t *Table) Find(names ...string) ([]int, error) {
	byName := t.index()
	columns := make([]int, len(names))
	var missing []string
	for i, name := range names {
		var ok bool
		if columns[i], ok = byName[fold(name)]; !ok {
			missing = append(missing, name)
		}
	}
	if missing != nil {
		return nil, t.noColumn(missing...)
	}
	return columns, nil
}

var numberOrRange = regexp.MustCompile(`^(\d+)(?:\s*-\s*(\d+))?$`)

func parseRange(item string) (from, to int, ok bool) {
	m := numberOrRange.FindStringSubmatch(item)
	if m == nil {
		return 0, 0, false
	}
	from, _ = strconv.Atoi(m[1]) // too large a number comes back as the largest int
	to, _ = strconv.Atoi(cmp.Or(m[2], m[1]))
	return from, to, true
}

// Select returns the indexes, from 0, that COLS stands for: a list, quoted as
// in CSV, of names, numbers from 1 and ranges such as 6-20. A name outranks a
// number, and a range passes over hidden columns. The empty string selects
// nothing. Use the result with [Row.Pick].
func (t *Table) Select(cols string) ([]int, error) {
	if isBlank(cols) {
		return nil, nil
	}
	byName := t.index()
	if c, ok := byName[fold(cols)]; ok {
		return []int{c}, nil // a lone name needs no quotes around its commas
	}
	items, err := SplitList(cols)
	if err != nil {
		return nil, err
	}
	var columns []int
	for _, item := range items {
		if c, ok := byName[fold(item)]; ok {
			columns = append(columns, c)
			continue
		}
		from, to, ok := parseRange(item)
		if !ok {
			return nil, t.noColumn(item)
		}
		if from < 1 || to < from || to > len(t.names) {
			return nil, t.errorf("no column or range %s: the columns run from 1 up to %d", quote(item), len(t.Columns))
		}
		for c := from; c <= to; c++ {
			if from == to || !slices.Contains(t.hidden, t.names[c-1]) {
				columns = append(columns, c-1)
			}
		}
	}
	return columns, nil
}

// Column returns the index, from 0, of the one column that col names or numbers.
func (t *Table) Column(col string) (int, error) {
	columns, err := t.Select(col)
	if err != nil {
		return 0, err
	}
	if len(columns) != 1 {
		return 0, t.errorf("%s must be one column, not %d", quote(col), len(columns))
	}
	return columns[0], nil
}
