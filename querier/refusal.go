package querier

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

// explain adds to a refusal, which numbers rows, the ids and values by which a
// person knows them. The refusal's own words are part of a verdict, and stay.
func (l Lists) explain(refusal *policy.Refusal, r protocols.Request) string {
	var text string
	inputs := refusal.Inputs()
	for _, row := range inputs {
		text += fmt.Sprintf("; input %d has the id %q%s", row+1, l.Inputs.KeyOf(row), l.Inputs.values(row, l.Inputs.Columns, ", with "))
	}
	if !strings.HasPrefix(refusal.Rule, "min_crowd") {
		return text
	}
	_, classed := l.sides(r.Kind)
	sizes := r.ClassSizes()
	smallest := slices.Index(sizes, slices.Min(sizes))
	var keys []string
	for row, class := range r.Classes {
		if int(class) == smallest {
			keys = append(keys, classed.KeyOf(row))
		}
	}
	values := classed.values(slices.Index(r.Classes, uint16(smallest)), r.By, ", where ")
	return fmt.Sprintf("%s; the smallest class has %d of the %s (%s %s)%s", text, len(keys), classed.name(), classed.Key(), english.Quoted(keys, 5), values)
}

// values returns some of a row's cells by name, after a lead-in, or nothing.
func (s Side) values(row int, names []string, lead string) string {
	var cells []string
	for _, name := range names[:min(len(names), 5)] {
		if c, err := s.column(name); err == nil && c.has(row) {
			cells = append(cells, fmt.Sprintf("%s = %.60q", c.name, c.cell(row)))
		}
	}
	if cells == nil {
		return ""
	}
	return lead + strings.Join(cells, ", ")
}
