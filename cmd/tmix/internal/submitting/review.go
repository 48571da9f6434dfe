package submitting

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Shorter tables can begin alike by chance.
const leastRepeatedRows = 10

// The most lines of one kind in a message.
const mostNamed = 10

// refuseMistakes stops rows that would be counted twice.
func (s *submission) refuseMistakes(review *agent.Review) error {
	if n := review.Begins; n >= leastRepeatedRows && !s.onlyNew && !s.again {
		return fmt.Errorf("%s begins with all %d rows of a table that was posted before, and without ids they would count twice; "+
			"pass --new to post only the %s after them, or --again to post all %d",
			s.name, n, english.Counted(len(s.batch.Rows)-n, "row"), len(s.batch.Rows))
	}
	if len(review.Doubles) == 0 || s.distinctIDs {
		return nil
	}
	var lines []string
	for _, pair := range review.Doubles {
		lines = append(lines, fmt.Sprintf("%s%+q repeats %+q but for outer spaces or invisible characters, and both would count", s.where(pair[0]), pair[0], pair[1]))
	}
	return fmt.Errorf("%s\ntake such rows out, or pass --distinct-ids if these are different ids", strings.Join(view.FirstOf(lines, mostNamed), "\n"))
}

// refuseStrangers stops ids that the roll lacks.
func (s *submission) refuseStrangers(n int, id func(i int) string) error {
	var strangers []int
	for i := range n {
		if s.roll.Lacks(id(i)) {
			strangers = append(strangers, i)
		}
	}
	var problems []error
	for _, i := range strangers[:min(len(strangers), mostNamed)] {
		problems = append(problems, fmt.Errorf("%s%q is not on the roll %s", s.where(id(i)), id(i), s.roll.Name))
	}
	if more := len(strangers) - mostNamed; more > 0 {
		problems = append(problems, fmt.Errorf("%s: and %s like these", s.name, english.Counted(more, "more id")))
	}
	if len(strangers) == n && n > 1 {
		problems = append(problems, errors.New("none of the ids is on the roll: they must be in its first column"))
	}
	return errors.Join(problems...)
}

// where starts a message about an id, with its line if the file is a table.
func (s *submission) where(id string) string {
	if i := slices.IndexFunc(s.batch.Rows, func(row protocols.Row) bool { return row.ID == id }); i >= 0 {
		return fmt.Sprintf("%s: line %d: the id ", s.name, s.lines[i])
	}
	return s.name + ": the id "
}

// warnings says what may be a mistake, and may as well be meant.
func (s *submission) warnings(review *agent.Review) (warnings []string) {
	if n := review.Begins; 1 < n && n < leastRepeatedRows && !s.onlyNew && !s.again {
		warnings = append(warnings, fmt.Sprintf("%s begins with all %d rows of a table that was posted before, and they count again; --new posts only the rows after them", s.name, n))
	}
	for _, set := range view.FirstOf(view.DescribeLookAlikes(review.LookAlikes), mostNamed) {
		warnings = append(warnings, "these differ only in case, spacing or Unicode form, and count as different: "+set)
	}
	return append(warnings, smallGroups(s.manifest.Policy, review.Groups)...)
}

// smallGroups warns, column by column, of groups for whose sake the policy would
// refuse every trace out by that column.
func smallGroups(rules wire.Policy, groups []agent.Group) (warnings []string) {
	least, effect := 2, "check it for a slip"
	if slices.ContainsFunc(rules.Queriers, func(q wire.QuerierPolicy) bool { return q.TraceOut }) && max(rules.MinCrowd, rules.MinCrowdAsked) > 1 {
		least = max(rules.MinCrowd, rules.MinCrowdAsked)
		effect = fmt.Sprintf("unless more rows join, a group of fewer than %d can make the policy refuse every trace out by this column, for good", least)
	}
	small := slices.DeleteFunc(slices.Clone(groups), func(g agent.Group) bool { return g.Rows >= least })
	for len(small) > 0 {
		n := 1
		for n < len(small) && small[n].Column == small[0].Column {
			n++
		}
		slices.SortStableFunc(small[:n], func(a, b agent.Group) int { return a.Rows - b.Rows })
		values := english.Some(n, 5, func(i int) string {
			return fmt.Sprintf("%q (%s)", small[i].Value, english.Counted(small[i].Rows, "row"))
		})
		warnings = append(warnings, fmt.Sprintf("public column %q would have %s: %s; %s", small[0].Column, english.Counted(n, "small group"), values, effect))
		small = small[n:]
	}
	return warnings
}
