package demo

import (
	"errors"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// In this mix, the two rows with the record x are from different booths.
func smallMix() ([]protocols.Row, querier.Lists) {
	rows := []protocols.Row{
		{ID: "a", Public: []string{"hill"}, Record: []string{"x"}},
		{ID: "b", Public: []string{"river"}, Record: []string{"x"}},
		{ID: "c", Public: []string{"river"}, Record: []string{"y"}},
	}
	return rows, querier.Lists{
		Inputs:  querier.Side{IDs: []string{"a", "b", "c"}, Columns: []string{"booth"}, Rows: [][]string{{"hill"}, {"river"}, {"river"}}},
		Outputs: querier.Side{Columns: []string{"vote"}, Rows: [][]string{{"y"}, {"x"}, {"x"}}},
	}
}

func TestTruthRefusesWrongLists(t *testing.T) {
	for want, edit := range map[string]func(*querier.Lists){
		"and 2 accepted":   func(l *querier.Lists) { l.Inputs.IDs = l.Inputs.IDs[:2] },
		`input "b" is not`: func(l *querier.Lists) { l.Inputs.IDs[2] = "b" },
		`input "a" is not`: func(l *querier.Lists) { l.Inputs.Rows[0][0] = "river" },
		"not the records":  func(l *querier.Lists) { l.Outputs.Rows[1][0] = "y" },
	} {
		rows, lists := smallMix()
		edit(&lists)
		if _, err := newTruth(rows, lists); !errors.Is(err, ErrWrong) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTruthChecksAnswersAsFarAsItCan(t *testing.T) {
	truth, err := newTruth(smallMix())
	if err != nil {
		t.Fatal(err)
	}
	inputs, outputs := truth.lists.Inputs, truth.lists.Outputs
	out := querier.Question{Kind: policy.TraceOut, Ask: choose(outputs, 0, 1, 2), By: []string{"booth"}}
	in := querier.Question{Kind: policy.TraceIn, Ask: choose(inputs, 0, 2), Set: choose(outputs, 0)}
	for _, c := range []struct {
		question      querier.Question
		keys, answers string
		settled       int
		problem       string
	}{
		{out, "1 2 3", "river hill river", 1, ""},
		{out, "1 2 3", "river river hill", 1, ""},
		{out, "1 2 3", "hill hill river", 0, `"hill" for row 1`},
		{out, "1 2 3", "river hill hill", 0, `"hill" for row 3`},
		{out, "1 3 2", "river hill river", 0, "for row 2"},
		{out, "1 2", "river hill", 0, "and 2 answered"},
		{in, "a c", "no yes", 2, ""},
		{in, "a c", "no no", 0, `"no" for id c`},
	} {
		settled, err := truth.check(c.question, &querier.Result{Keys: strings.Fields(c.keys), Answers: strings.Fields(c.answers)})
		if settled != c.settled || errors.Is(err, ErrWrong) != (c.problem != "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%q: got %d and %v, want %d and %q", c.answers, settled, err, c.settled, c.problem)
		}
	}
}
