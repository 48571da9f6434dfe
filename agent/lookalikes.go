package agent

import (
	"cmp"
	"slices"

	"github.com/tracemix/tmix/internal/alike"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// LookAlikes are ids, or values of a public column, that differ only in case,
// spacing or Unicode form. The mixnet tells them apart, so they may be one
// voter counted twice, or one group split in two.
type LookAlikes struct {
	Column string   `json:"column"`
	Values []string `json:"values"` // in the order posted
}

// FindLookAlikes returns those among the rows that a machine has accepted.
func FindLookAlikes(m *protocols.Machine) []LookAlikes {
	rows := acceptedRows(m)
	return lookAlikes(m.Manifest(), rows, alikeIDs(rows), groupsOf(m.Manifest(), rows, 0), 0)
}

func acceptedRows(m *protocols.Machine) []protocols.Submitted {
	return slices.DeleteFunc(m.Submitted(), func(row protocols.Submitted) bool { return row.Rejected != "" })
}

// A Group is the rows that share a value in a public column.
type Group struct {
	Column string `json:"column"`
	Value  string `json:"value"`
	Rows   int    `json:"rows"`     // in all
	New    int    `json:"new_rows"` // of those, the ones still to be posted
}

// groupsOf returns each public column's groups, in order of appearance. The
// rows from firstNew on are new.
func groupsOf(manifest *wire.Manifest, rows []protocols.Submitted, firstNew int) [][]Group {
	all := make([][]Group, len(manifest.Public))
	for c, column := range manifest.Public {
		numbers := map[string]int{}
		for i, row := range rows {
			g, seen := numbers[row.Public[c]]
			if !seen {
				g = len(all[c])
				numbers[row.Public[c]], all[c] = g, append(all[c], Group{Column: column, Value: row.Public[c]})
			}
			if all[c][g].Rows++; i >= firstNew {
				all[c][g].New++
			}
		}
	}
	return all
}

func alikeIDs(rows []protocols.Submitted) [][]int {
	return alike.Sets(len(rows), func(i int) string { return rows[i].ID })
}

// lookAlikes returns the sets in which a new row has a part. No two rows have one id.
func lookAlikes(manifest *wire.Manifest, rows []protocols.Submitted, sameIDs [][]int, groups [][]Group, firstNew int) []LookAlikes {
	all := []LookAlikes{}
	find := func(column string, sets [][]int, value func(int) string, isNew func(int) bool) {
		for _, set := range sets {
			if slices.ContainsFunc(set, isNew) {
				found := LookAlikes{Column: column}
				for _, i := range set {
					found.Values = append(found.Values, value(i))
				}
				all = append(all, found)
			}
		}
	}
	find(cmp.Or(manifest.IDColumn, "id"), sameIDs, func(i int) string { return rows[i].ID }, func(i int) bool { return i >= firstNew })
	for c, column := range groups {
		value := func(i int) string { return column[i].Value }
		find(manifest.Public[c], alike.Sets(len(column), value), value, func(i int) bool { return column[i].New > 0 })
	}
	return all
}
