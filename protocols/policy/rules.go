package policy

import (
	"fmt"

	"github.com/tracemix/tmix/protocols/internal/crowd"
	"github.com/tracemix/tmix/wire"
)

// In this file, all is the spent queries followed by the one being judged.

func checkRights(rights wire.QuerierPolicy, kind Kind, all []entry) *Refusal {
	if kind == TraceIn && !rights.TraceIn || kind == TraceOut && !rights.TraceOut {
		return refuse("trace_"+kind.String(), "the policy does not let %s trace %s", rights.Name, kind)
	}
	var queries, asked int64
	for _, e := range all {
		if e.querier == rights.Name {
			queries++
			asked += int64(len(e.query.Asked))
		}
	}
	if rights.MaxQueries != wire.NoLimit && queries > int64(rights.MaxQueries) {
		return refuse("max_queries", "this would be query %d by %s, and the limit is %d", queries, rights.Name, rights.MaxQueries)
	}
	if rights.MaxAsked != wire.NoLimit && asked > int64(rights.MaxAsked) {
		return refuse("max_asked", "%s would have asked about %s in all, and the limit is %d", rights.Name, count(asked, "row"), rights.MaxAsked)
	}
	return nil
}

func (l *Ledger) checkWholeGroups(rights wire.QuerierPolicy, q Query) *Refusal {
	if q.Kind != TraceOut {
		return nil
	}
	for _, column := range rights.WholeGroups {
		if l.public[column] == nil {
			l.public[column] = l.lists.Public(column)
		}
		first := map[string]int{} // each group's first row
		for row, group := range l.public[column] {
			if leader, ok := first[group]; !ok {
				first[group] = row
			} else if q.Classes[leader] != q.Classes[row] {
				return refuse("whole_groups", "the query splits the inputs whose %q is %.60q: inputs %d and %d are in different classes",
					column, group, leader+1, row+1).naming(leader, row)
			}
		}
	}
	return nil
}

func (l *Ledger) checkCrowds(all []entry) *Refusal {
	crowds := Analyse(l.lists.Rows, queriesOf(all))
	var worstAsked, worstUnasked shortfall
	for _, side := range []struct {
		name   string
		kind   Kind
		crowds []int
	}{{"input", TraceIn, crowds.Inputs}, {"output", TraceOut, crowds.Outputs}} {
		for row, asked := range l.askedRows(all, side.kind, anyone) {
			if asked {
				worstAsked.note(side.name, row, side.crowds[row], l.policy.MinCrowdAsked)
			} else {
				worstUnasked.note(side.name, row, side.crowds[row], l.policy.MinCrowd)
			}
		}
	}
	// A policy that sets no limit of its own for asked rows has only min_crowd.
	rule, worst, limit := "min_crowd", worstUnasked, l.policy.MinCrowd
	if worstAsked.found && (!worst.found || worstAsked.figure <= worst.figure) {
		worst, limit = worstAsked, l.policy.MinCrowdAsked
		if limit != l.policy.MinCrowd {
			rule = "min_crowd_asked"
		}
	}
	if !worst.found {
		return nil
	}
	refusal := refuse(rule, "%s %d could be left with a crowd of %d, and the least allowed is %d", worst.side, worst.row+1, worst.figure, limit)
	if worst.side == "input" {
		return refusal.naming(worst.row)
	}
	return refusal
}

// checkDistinct holds every querier's min_distinct against the new query,
// whoever asks it. Otherwise two queriers could get round it by taking turns.
func (l *Ledger) checkDistinct(all []entry) *Refusal {
	in, out := byKind(queriesOf(all))
	byColumn := map[string][]int{}
	for _, rights := range l.policy.Queriers {
		if len(rights.MinDistinct) == 0 {
			continue
		}
		asked := l.askedRows(all, TraceIn, rights.Name)
		for _, rule := range rights.MinDistinct {
			var worst shortfall
			for row := range asked {
				if !asked[row] {
					continue
				}
				if byColumn[rule.Column] == nil {
					byColumn[rule.Column] = crowd.Values(in, out, l.values(rule.Column))
				}
				worst.note("input", row, byColumn[rule.Column][row], rule.Least)
			}
			if worst.found {
				return refuse("min_distinct", "input %d, which %s asks about, could be left with %s of %q, and the least allowed is %d",
					worst.row+1, rights.Name, count(int64(worst.figure), "possible value"), rule.Column, rule.Least).naming(worst.row)
			}
		}
	}
	return nil
}

// values numbers the distinct values in a column of the records.
func (l *Ledger) values(column string) []int32 {
	if l.record[column] != nil {
		return l.record[column]
	}
	texts := l.lists.Record(column)
	l.record[column] = numberValues(l.lists.Rows, func(row int) (string, bool) {
		return texts[row], l.lists.Unreadable == nil || !l.lists.Unreadable(row)
	})
	return l.record[column]
}

func numberValues(rows int, cell func(row int) (value string, readable bool)) []int32 {
	numbers := map[string]int32{}
	values := make([]int32, rows)
	for row := range values {
		text, readable := cell(row)
		if !readable {
			values[row] = crowd.NoValue
			continue
		}
		if _, ok := numbers[text]; !ok {
			numbers[text] = int32(len(numbers))
		}
		values[row] = numbers[text]
	}
	return values
}

// anyone stands for every querier. No party has an empty name.
const anyone = ""

// askedRows marks the rows that a querier's queries of one kind ask about.
func (l *Ledger) askedRows(all []entry, kind Kind, querier string) []bool {
	asked := make([]bool, l.lists.Rows)
	for _, e := range all {
		if e.query.Kind == kind && (querier == anyone || querier == e.querier) {
			for _, row := range e.query.Asked {
				asked[row] = true
			}
		}
	}
	return asked
}

// A shortfall is the first row with the lowest figure, among those below a limit.
type shortfall struct {
	found       bool
	side        string
	row, figure int
}

func (s *shortfall) note(side string, row, figure, limit int) {
	if figure < limit && (!s.found || figure < s.figure) {
		*s = shortfall{true, side, row, figure}
	}
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
