package demo

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// A truth is what the demo knows and no party does: the record in each input.
// It does not know the shuffle, so it cannot tell equal records apart.
type truth struct {
	lists           querier.Lists
	inputs, outputs []string // each row's record, as recordKey has it
}

func recordKey(cells []string) string { return fmt.Sprintf("%q", cells) }

// newTruth checks that the lists are those of a mix of rows.
func newTruth(rows []protocols.Row, lists querier.Lists) (*truth, error) {
	if len(lists.Inputs.IDs) != len(rows) {
		return nil, wrong("%d rows were sent, and %d accepted", len(rows), len(lists.Inputs.IDs))
	}
	sent := map[string]protocols.Row{}
	for _, row := range rows {
		sent[row.ID] = row
	}
	t := &truth{lists: lists}
	for i, id := range lists.Inputs.IDs {
		row, found := sent[id]
		if !found || !slices.Equal(row.Public, lists.Inputs.Rows[i]) {
			return nil, wrong("input %q is not a row that was sent", id)
		}
		delete(sent, id)
		t.inputs = append(t.inputs, recordKey(row.Record))
	}
	for _, record := range lists.Outputs.Rows {
		t.outputs = append(t.outputs, recordKey(record))
	}
	if !slices.Equal(slices.Sorted(slices.Values(t.inputs)), slices.Sorted(slices.Values(t.outputs))) {
		return nil, wrong("the outputs are not the records that went in")
	}
	return t, nil
}

// check fails unless some pairing of inputs with outputs of the same record
// gives this result. It returns the number of asked rows for which every such
// pairing does. The question has a set of keys, or one column to group by.
func (t *truth) check(question querier.Question, result *querier.Result) (settled int, err error) {
	askedSide, askedRecords, otherSide, otherRecords := t.lists.Inputs, t.inputs, t.lists.Outputs, t.outputs
	if question.Kind == policy.TraceOut {
		askedSide, askedRecords, otherSide, otherRecords = otherSide, otherRecords, askedSide, askedRecords
	}
	// partners counts, for each record, the rows of the other side by the answer that they would give.
	partners := map[string]map[string]int{}
	for row, answer := range answersOf(otherSide, question) {
		if partners[otherRecords[row]] == nil {
			partners[otherRecords[row]] = map[string]int{}
		}
		partners[otherRecords[row]][answer]++
	}

	asked, place := keysOf(question.Ask), 0
	if len(result.Keys) != len(asked) || len(result.Answers) != len(asked) {
		return 0, wrong("%d rows were asked about, and %d answered", len(asked), len(result.Answers))
	}
	for row, record := range askedRecords {
		key := askedSide.KeyOf(row)
		if !asked[key] {
			continue
		}
		answer := result.Answers[place]
		if result.Keys[place] != key || partners[record][answer] == 0 {
			return 0, wrong("the trace %s answers %q for %s %s, which cannot be", question.Kind, answer, askedSide.Key(), key)
		}
		partners[record][answer]--
		if len(partners[record]) == 1 {
			settled++
		}
		place++
	}
	return settled, nil
}

// answersOf returns, for each row, the answer that its partner must get. It
// does not use the querier's own plan, which is among the things checked.
func answersOf(side querier.Side, question querier.Question) []string {
	answers, set := make([]string, len(side.Rows)), keysOf(question.Set)
	for row := range answers {
		switch {
		case len(question.By) > 0:
			answers[row] = side.Rows[row][slices.Index(side.Columns, question.By[0])]
		case set[side.KeyOf(row)]:
			answers[row] = "yes"
		default:
			answers[row] = "no"
		}
	}
	return answers
}

// choose selects rows of a side by their keys.
func choose(side querier.Side, rows ...int) []querier.Selector {
	var keys []string
	for _, row := range rows {
		keys = append(keys, side.KeyOf(row))
	}
	return []querier.Selector{{Values: keys}}
}

// keysOf is the inverse of choose.
func keysOf(selectors []querier.Selector) map[string]bool {
	keys := map[string]bool{}
	for _, selector := range selectors {
		for _, key := range selector.Values {
			keys[key] = true
		}
	}
	return keys
}
