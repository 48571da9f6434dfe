package page

import (
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
)

const mostDisputed = 25

// Paper is paper records to hold the outputs against.
type Paper struct {
	*paper.Records
	Name       string
	IgnoreForm bool
}

// onPaper is the comparison of the outputs with paper records.
type onPaper struct {
	Name, Key string
	Records   int
	Summary   string // empty if they agree
	Disputed  some[paper.Dispute]
	Unmatched string // the keys of paper records that have no output
	FormOnly  int    // outputs that differ in nothing but form
	Lacks     string // the columns that could not be compared
}

// comparison returns nil unless there are both outputs and paper records.
func (f *Facts) comparison() *paper.Comparison {
	if f.Paper != nil && f.mixed() && f.memo.paper == nil {
		f.memo.paper = new(f.Paper.Compare(f.Outputs, f.Paper.IgnoreForm))
	}
	return f.memo.paper
}

func (f *Facts) onPaper() *onPaper {
	comparison := f.comparison()
	if comparison == nil {
		return nil
	}
	var keys []string
	for _, entry := range comparison.Unmatched {
		keys = append(keys, text(24, entry.ID))
	}
	return &onPaper{
		Name: f.Paper.Name, Key: f.Paper.Key, Records: f.Paper.Len(), Summary: sentence(disagreement(comparison)),
		FormOnly: comparison.FormOnly, Disputed: first(comparison.Disputes, mostDisputed), Unmatched: inWords(keys, mostKeys), Lacks: inWords(quoted(f.Paper.Lacks), mostNames),
	}
}

func disagreement(c *paper.Comparison) string {
	var clauses []string
	if n := len(c.Disputes); n > 0 {
		clauses = append(clauses, counted(n, "output")+agreeing(n, " differs", " differ")+" from the paper records")
	}
	if n := len(c.Unmatched); n > 0 {
		clauses = append(clauses, counted(n, "paper record")+agreeing(n, " has", " have")+" no output")
	}
	return inWords(clauses, 2)
}

// withPaper puts the paper's counts beside a record column's.
func (f *Facts) withPaper(column tally, c int) tally {
	if f.Paper == nil {
		return column
	}
	counts := countFew(f.Paper.Cells(c), func(cell *string) (string, bool) { return *cell, true })
	column.HasPaper = len(counts) > 0
	for _, value := range commonestFirst(counts) {
		i := slices.IndexFunc(column.Bars, func(bar tallyBar) bool { return bar.Value == value.Value })
		if i < 0 {
			i, column.Bars = len(column.Bars), append(column.Bars, tallyBar{count: count{Value: value.Value}, Share: "0.0%"})
		}
		column.Bars[i].Paper = value.Count
	}
	return column
}
