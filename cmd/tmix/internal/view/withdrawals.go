package view

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/protocols"
)

func CountWithdrawn(all []protocols.Withdrawal) (rows int) {
	for _, w := range all {
		rows += len(w.Rows)
	}
	return rows
}

// DescribeWithdrawals returns a line for each withdrawn row, with its reason and
// its replacement, and one for each replacement that has another id.
func DescribeWithdrawals(all []protocols.Withdrawal) (lines []string) {
	for _, w := range all {
		replacements := map[string]protocols.Submitted{}
		for _, row := range w.Replacements {
			replacements[row.ID] = row
		}
		for _, row := range w.Rows {
			fate := "no replacement"
			if other, replaced := replacements[row.ID]; replaced && slices.Equal(other.Public, row.Public) {
				fate = "replaced, with receipt " + other.Receipt
			} else if replaced {
				fate = fmt.Sprintf("replaced, with receipt %s, and %s in place of %s", other.Receipt, QuoteSome(other.Public), QuoteSome(row.Public))
			} else if len(w.Replacements) > 0 {
				fate = "no replacement with this id"
			}
			delete(replacements, row.ID)
			lines = append(lines, fmt.Sprintf("%q, by %s in post %d, for the reason %q: %s", row.ID, w.Submitter, w.Position, w.Reason, fate))
		}
		for _, row := range w.Replacements {
			if _, unmatched := replacements[row.ID]; unmatched {
				lines = append(lines, fmt.Sprintf("in their place, post %d adds %q, with receipt %s", w.Position, row.ID, row.Receipt))
			}
		}
	}
	return lines
}
