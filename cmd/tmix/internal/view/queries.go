package view

import (
	"fmt"
	"slices"
	"sync"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A Query is a query's report, with the rows that it names if the policy allowed it.
type Query struct {
	protocols.QueryReport
	Key  string   `json:"key,omitempty"` // "id" or "row"
	Keys []string `json:"asked,omitempty"`
	// Shows is as [querier.Lists.Shows] has it.
	Shows []string `json:"shows,omitempty"`
}

// A revealedAnswer puts rows and words to an answer that the audit has verified.
type revealedAnswer struct {
	Query   wire.Hash     `json:"query"`
	Key     string        `json:"key"` // "id" or "row"
	Classes []string      `json:"classes"`
	Rows    []revealedRow `json:"rows,omitempty"`
	Count   *int          `json:"count,omitempty"` // of partners in class 1
}

type revealedRow struct {
	Key   string `json:"key"`
	Class int    `json:"class"`
}

func (r *Audit) describeQueries(m *protocols.Machine, earlier Audit) {
	lists := sync.OnceValue(func() querier.Lists {
		lists, _ := querier.ListsOf(m)
		return lists
	})
	for i, posted := range r.Report.Queries {
		var query Query
		if i < len(earlier.Queries) && (earlier.Queries[i].State == protocols.Denied) == (posted.State == protocols.Denied) {
			query = earlier.Queries[i]
			query.QueryReport = posted
		} else {
			query = describeQuery(m, lists(), posted)
		}
		r.Queries = append(r.Queries, query)
		if known := slices.IndexFunc(earlier.Answers, func(a revealedAnswer) bool { return a.Query == query.ID }); known >= 0 {
			r.Answers = append(r.Answers, earlier.Answers[known])
		} else if query.Revealed != nil {
			r.Answers = append(r.Answers, describeAnswer(m, query))
		}
	}
}

func describeQuery(m *protocols.Machine, lists querier.Lists, report protocols.QueryReport) Query {
	request, allowed := m.Request(report.ID)
	if !allowed {
		return Query{QueryReport: report}
	}
	asked := lists.Outputs
	if request.Kind == policy.TraceIn {
		asked = lists.Inputs
	}
	q := Query{QueryReport: report, Key: asked.Key(), Keys: make([]string, len(request.Asked))}
	for i, row := range request.Asked {
		q.Keys[i] = asked.KeyOf(row)
	}
	if report.State != protocols.Denied {
		q.Shows = lists.Shows(report.Querier, request)
	}
	return q
}

func describeAnswer(m *protocols.Machine, query Query) revealedAnswer {
	request, _ := m.Request(query.ID)
	answer := revealedAnswer{Query: query.ID, Key: query.Key, Classes: m.DescribeClasses(request)}
	if query.Proof == protocols.ByCount {
		answer.Count = &query.Revealed.Count
	}
	for i, class := range query.Revealed.Classes {
		answer.Rows = append(answer.Rows, revealedRow{query.Keys[i], class})
	}
	return answer
}

func (r revealedAnswer) lines() (lines []string) {
	if r.Count != nil {
		return []string{fmt.Sprintf("count %d, of asked rows with a partner among %s", *r.Count, r.Classes[1])}
	}
	for _, row := range r.Rows {
		lines = append(lines, fmt.Sprintf("%s %s: %s", r.Key, row.Key, r.Classes[row.Class]))
	}
	return lines
}
