package demo

import (
	"context"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

const (
	mostAsked = 20 // rows, in each query
	// A column with more values than this is no grouping, and slow to trace by.
	mostGroups = 256
)

// tablePolicy sets no least crowd, since a table of two rows has none to keep.
var tablePolicy = fmt.Sprintf(`
min_crowd = 1

[querier.%s]
trace_in = true
trace_out = true
max_queries = 2
max_asked = %d
`, asker, 2*mostAsked)

// Table mixes rows, of which there are at least two, and asks a query of each
// kind. Of terms, it uses the columns and the sizes. It
// returns the auditor's machine.
func Table(ctx context.Context, options Options, terms wire.Terms, rows []protocols.Row) (*protocols.Machine, error) {
	opening := func(n *narrator) {
		n.step("The table")
		visible := "an id"
		if terms.IDColumn == "" {
			visible = "a random id"
		}
		if len(terms.Public) > 0 {
			visible += " and " + english.Counted(len(terms.Public), "public column")
		}
		n.say("%d rows. Each has %s in the clear, and a record of %s to be encrypted and mixed.", len(rows), visible, english.Counted(len(terms.Record), "column"))
	}
	return perform(ctx, options, script{terms: terms, policy: tablePolicy, rows: rows, opening: opening, queries: askEachKind, ending: tellCrowds})
}

func askEachKind(ctx context.Context, r *run) error {
	question, words := r.truth.someTraceOut()
	if err := r.tell(ctx, "A trace out", question, words); err != nil {
		return err
	}
	question, words = r.truth.someTraceIn()
	return r.tell(ctx, "A trace in", question, words)
}

func tellCrowds(n *narrator, audited *protocols.Machine) error {
	all := crowds(audited)
	n.step("What stayed secret")
	n.say("Which input became which output, but for those answers, which only the court can read. " +
		"A row's crowd is the partners that it could still have, if the answers are the most telling possible.")
	n.line(fmt.Sprintf("Crowds: %s for inputs, %s for outputs", span(all.Inputs), span(all.Outputs)))
	n.say("This run's policy sets no least crowd. A real one should: see tmix risk.")
	return nil
}

func span(crowds []int) string {
	least, most := slices.Min(crowds), slices.Max(crowds)
	if least == most {
		return fmt.Sprint(least)
	}
	return fmt.Sprintf("%d to %d", least, most)
}

func (r *run) tell(ctx context.Context, title string, question querier.Question, words string) error {
	r.step(title)
	r.say("The court asks: %s", words)
	a, err := r.trace(ctx, question)
	if err != nil {
		return err
	}
	r.say("Answer: %s", tally(a.Answers))
	if a.settled == len(a.Answers) {
		r.say("Checked: the table agrees with every answer.")
	} else {
		r.say("Checked: the answers fit the table, though equal records leave it unable to confirm %d of them singly.", len(a.Answers)-a.settled)
	}
	return nil
}

// someTraceOut asks by the first public column that makes groups, or else
// about half of the inputs. Like someTraceIn, it has two classes or more, and
// so is posted.
func (t *truth) someTraceOut() (question querier.Question, words string) {
	inputs, asked := t.lists.Inputs, rarest(t.outputs)
	question = querier.Question{Kind: policy.TraceOut, Ask: choose(t.lists.Outputs, asked...)}
	for c, name := range inputs.Columns {
		groups := map[string]bool{}
		for _, cells := range inputs.Rows {
			groups[cells[c]] = true
		}
		if len(groups) >= 2 && len(groups) <= mostGroups {
			question.By = []string{name}
			return question, fmt.Sprintf("for %s, which %q did the input have?", english.Counted(len(asked), "output"), name)
		}
	}
	set := half(t.inputs)
	question.Set = choose(inputs, set...)
	return question, fmt.Sprintf("for %s, is the input in a set of %d?", english.Counted(len(asked), "output"), len(set))
}

func (t *truth) someTraceIn() (question querier.Question, words string) {
	asked, set := rarest(t.inputs), half(t.outputs)
	question = querier.Question{Kind: policy.TraceIn, Ask: choose(t.lists.Inputs, asked...), Set: choose(t.lists.Outputs, set...)}
	return question, fmt.Sprintf("for %s, is the output in a set of %d?", english.Counted(len(asked), "input"), len(set))
}

// rarest returns a few rows whose records have the fewest equals: the table
// says most about those.
func rarest(records []string) []int {
	equals, rows := map[string]int{}, make([]int, len(records))
	for row, record := range records {
		equals[record]++
		rows[row] = row
	}
	slices.SortStableFunc(rows, func(a, b int) int { return equals[records[a]] - equals[records[b]] })
	return rows[:min(len(rows), mostAsked)]
}

// half returns some rows, but not all. It keeps equal records together, so
// that the table settles every answer, unless all are equal.
func half(records []string) (rows []int) {
	order := map[string]int{}
	for _, record := range records {
		if _, seen := order[record]; !seen {
			order[record] = len(order)
		}
	}
	for row, record := range records {
		if len(order) > 1 && order[record]%2 == 0 || len(order) == 1 && row%2 == 0 {
			rows = append(rows, row)
		}
	}
	return rows
}
