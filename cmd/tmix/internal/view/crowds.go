package view

import (
	"fmt"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// DescribeLeast names the rows that have the least crowd.
func DescribeLeast(summary policy.Summary, inputs querier.Side) string {
	var parts []string
	if rows := summary.Inputs; rows != nil {
		ids := english.Some(len(rows), 10, func(i int) string { return inputs.KeyOf(rows[i]) })
		parts = append(parts, fmt.Sprintf("%s (id %s)", english.Counted(len(rows), "input"), ids))
	}
	if rows := summary.Outputs; rows != nil {
		parts = append(parts, fmt.Sprintf("%s (row %s)", english.Counted(len(rows), "output"), ListRows(rows)))
	}
	return strings.Join(parts, " and ")
}
