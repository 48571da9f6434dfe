package table

import (
	"slices"
	"strings"
)

// An id of several columns is a CSV list, and so is its name in a [Layout]:
// the columns tabulator,record give ids such as 1,11. No two lists of cells
// give the same text, and a manifest needs only one string for the name.

// joinList is the inverse of [SplitList], but for outer spaces, which it drops.
func joinList(cells []string) string {
	items := make([]string, len(cells))
	for i, cell := range cells {
		if items[i] = strings.TrimSpace(cell); strings.ContainsAny(cell, ",\"\r\n") {
			items[i] = `"` + strings.ReplaceAll(items[i], `"`, `""`) + `"`
		}
	}
	return strings.Join(items, ",")
}

// ChooseID turns the value of --id into a layout's ID.
func (t *Table) ChooseID(cols string) (string, error) {
	names, err := t.selectNames(cols)
	if len(names) < 2 {
		return strings.Join(names, ""), err
	}
	id := joinList(names)
	if !slices.Equal(t.idNames(id), names) {
		return "", t.errorf("the columns %s cannot make up the id, since another is named %s", QuoteAll(names), quote(id))
	}
	return id, nil
}

// IDColumns returns the indexes, from 0, of the columns of a layout's ID.
func (t *Table) IDColumns(id string) ([]int, error) { return t.Find(t.idNames(id)...) }

// idNames prefers a column that has the whole name, commas and all.
func (t *Table) idNames(id string) []string {
	if id == "" {
		return nil
	}
	if _, whole := t.index()[fold(id)]; !whole {
		if names, err := SplitList(id); err == nil && len(names) > 1 && joinList(names) == id {
			return names
		}
	}
	return []string{id}
}

func (r Row) id(columns []int) string {
	if len(columns) == 1 {
		return r.cell(columns[0])
	}
	if cells := r.Pick(columns); !isBlank(strings.Join(cells, "")) {
		return joinList(cells)
	}
	return ""
}
