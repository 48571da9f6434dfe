package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/english"
)

// Warnings says what may be a mistake in using the table with this layout:
// blank public values, values that differ only in case or spaces, and columns
// with data that the layout leaves out. It is empty if [Table.Apply] finds a
// column missing.
func (t *Table) Warnings(l Layout) []string {
	at, err := t.locate(l)
	if err != nil {
		return nil
	}
	var warnings []string
	if t.AsIs && len(at.id) > 0 {
		if d, found := t.findDisguised(at.id); found {
			warnings = append(warnings, t.sprintf("%s", d.note()))
		}
	}
	for _, c := range at.public {
		groups := t.groups(c)
		spelling := map[string]string{}
		blanks, twins := 0, ""
		for _, g := range groups {
			if isBlank(g.value) {
				blanks += g.size
			}
			if other, ok := spelling[fold(g.value)]; ok && twins == "" {
				twins = quote(other) + " and " + quote(g.value)
			}
			spelling[fold(g.value)] = g.value
		}
		if blanks > 0 {
			warnings = append(warnings, t.sprintf("public column %s is blank in %s; blank values form a group of their own", quote(t.names[c]), english.Counted(blanks, "row")))
		}
		if twins != "" {
			warnings = append(warnings, t.sprintf("public column %s has both %s, which form different groups", quote(t.names[c]), twins))
		}
	}
	used := slices.Concat(at.id, at.public, at.record)
	var unused []string
	for c, name := range t.Columns {
		if !slices.Contains(used, c) && !slices.Contains(t.hidden, name) && t.hasData(c) {
			unused = append(unused, name)
		}
	}
	if unused != nil {
		warnings = append(warnings, t.sprintf("left out, as neither id, public nor record: %s", QuoteAll(unused)))
	}
	return warnings
}

// PrivacyWarnings says, for init's sample, what would weaken the mix: a record
// column that repeats the id or a public column, and public groups of fewer
// than minCrowd rows.
func (t *Table) PrivacyWarnings(l Layout, minCrowd int) []string {
	at, err := t.locate(l)
	if err != nil {
		return nil
	}
	var warnings []string
	for _, r := range at.record {
		for i, p := range slices.Concat(at.id, at.public) {
			if r != p && !t.repeats(r, p) {
				continue
			}
			role := "public"
			if i < len(at.id) {
				role = "id"
			}
			warnings = append(warnings, t.sprintf("record column %s repeats the %s column %s, so every output shows it without a query; if that is not meant, leave it out of --record",
				quote(t.names[r]), role, quote(t.names[p])))
			break
		}
	}
	for _, c := range at.public {
		small := slices.DeleteFunc(t.groups(c), func(g group) bool { return g.size >= minCrowd })
		if len(small) > 0 {
			least := slices.MinFunc(small, func(a, b group) int { return a.size - b.size })
			warnings = append(warnings, t.sprintf("public column %s has %s smaller than min_crowd = %d; the smallest is %s, with %s",
				quote(t.names[c]), english.Counted(len(small), "group"), minCrowd, quote(least.value), english.Counted(least.size, "row")))
		}
	}
	return warnings
}

func (t *Table) sprintf(format string, args ...any) string {
	return t.Name + ": " + fmt.Sprintf(format, args...)
}

// A group is the rows that share a value in one column.
type group struct {
	value string
	size  int
}

// groups returns a column's groups in order of appearance.
func (t *Table) groups(c int) []group {
	var groups []group
	position := map[string]int{}
	for _, r := range t.Rows {
		i, ok := position[r.cell(c)]
		if !ok {
			i = len(groups)
			position[r.cell(c)] = i
			groups = append(groups, group{value: r.cell(c)})
		}
		groups[i].size++
	}
	return groups
}

func (t *Table) hasData(c int) bool {
	return slices.ContainsFunc(t.Rows, func(r Row) bool { return !isBlank(r.cell(c)) })
}

// repeats reports whether two columns hold the same data.
func (t *Table) repeats(a, b int) bool {
	return t.hasData(a) && !slices.ContainsFunc(t.Rows, func(r Row) bool {
		return !strings.EqualFold(strings.TrimSpace(r.cell(a)), strings.TrimSpace(r.cell(b)))
	})
}
