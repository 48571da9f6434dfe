package engine

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols/policy"
)

// DescribeClasses says in words which rows each class of a request holds, such
// as "booth = 7". It looks only at the rows, never at the querier's account of
// them. The words hold users' text.
func (m *Machine) DescribeClasses(r Request) []string {
	if !m.mixed() || m.checkRequest(r) != nil {
		return nil
	}
	side, names, column := "inputs", m.manifest.Public, m.publicColumn
	if r.Kind == policy.TraceIn {
		outputs, _ := m.Outputs()
		side, names, column = "outputs", m.manifest.Record, func(c int) (cells []string) {
			for _, output := range outputs {
				cells = append(cells, output.Record[c])
			}
			return cells
		}
	}
	// Of the columns whose groups no class splits, the coarsest says it best.
	var best [][]string
	bestName, fewest := "", 0
	for c, name := range names {
		if values, groups := valuesByClass(column(c), r); values != nil && (best == nil || groups < fewest) {
			best, bestName, fewest = values, name, groups
		}
	}
	if best == nil {
		best, bestName = make([][]string, ClassCount(r)), "row"
		for row, class := range r.Classes {
			if r.Kind == policy.TraceIn {
				best[class] = append(best[class], fmt.Sprint(row+1))
			} else {
				best[class], bestName = append(best[class], m.InputRows[row].ID), "id"
			}
		}
	}
	const shown = 5
	var descriptions []string
	for class, size := range r.ClassSizes() {
		values := english.Some(len(best[class]), shown, func(i int) string { return best[class][i] })
		descriptions = append(descriptions, fmt.Sprintf("%s = %s (%d of the %s)", bestName, values, size, side))
	}
	return descriptions
}

// valuesByClass returns the values in each class, and their number in all. It
// returns nil if some value is in two classes.
func valuesByClass(cells []string, r Request) (values [][]string, groups int) {
	classOf, values := map[string]uint16{}, make([][]string, ClassCount(r))
	for row, cell := range cells {
		class, seen := classOf[cell]
		if seen && class != r.Classes[row] {
			return nil, 0
		}
		if class = r.Classes[row]; !seen {
			classOf[cell], values[class] = class, append(values[class], cell)
		}
	}
	for _, list := range values {
		slices.Sort(list)
	}
	return values, len(classOf)
}
