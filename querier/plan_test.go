package querier_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

var lists = querier.Lists{
	Inputs: querier.Side{
		IDs: []string{"a", "b", "c", "d", "e"}, IDColumn: "Voter", Columns: []string{"booth", "ward", "city"},
		Rows: [][]string{{"1", "x", "z"}, {"1", "y", "z"}, {"", "x", "z"}, {"2/3", "4", "z"}, {"2", "3/4", "z"}},
	},
	Outputs: querier.Side{
		Columns: []string{"vote"}, Rows: [][]string{{"red"}, {""}, {"blue"}, {""}, {"red"}},
		Unreadable: []bool{false, false, false, true, false},
	},
}

var all = []querier.Selector{{All: true}}

func where(column string, values ...string) []querier.Selector {
	return []querier.Selector{{Column: column, Values: values}}
}

func in(ask, set []querier.Selector, by ...string) querier.Question {
	return querier.Question{Kind: policy.TraceIn, Ask: ask, Set: set, By: by}
}

func out(ask, set []querier.Selector, by ...string) querier.Question {
	return querier.Question{Kind: policy.TraceOut, Ask: ask, Set: set, By: by}
}

func with(proof protocols.Proof, question querier.Question) querier.Question {
	question.Proof = proof
	return question
}

func TestPlanChoosesRowsAndClasses(t *testing.T) {
	for name, c := range map[string]struct {
		question querier.Question
		want     string // asked rows, classes, warnings
	}{
		"all":                     {in(all, where("vote", "red")), "[0 1 2 3 4] [1 0 0 0 1] []"},
		"keys, in list order":     {in(where("", "d", "a", "d"), where("", "2")), "[0 3] [0 1 0 0 0] []"},
		"names of the keys":       {in(slices.Concat(where("id", "a"), where(" voter ", "b"), where("ROW", "5")), where("row", "1")), "[0 1 4] [1 0 0 0 0] []"},
		"unions that overlap":     {out(slices.Concat(where("vote", "red"), where("row", "1", "2")), slices.Concat(where("booth", "1"), where("ward", "x"))), "[0 1 4] [1 1 1 0 0] []"},
		"blank is not unreadable": {out(where("vote", ""), where("booth", "")), "[1] [0 0 1 0 0] []"},
		"unreadable by number":    {out(where("row", "4"), where("id", "a")), "[3] [1 0 0 0 0] []"},
		"blank group":             {out(where("", "1"), nil, "booth"), "[0] [0 0 1 2 3] []"},
		"unreadable group":        {in(where("", "a"), nil, "vote"), "[0] [0 1 2 3 0] []"},
		"names that run together": {out(where("", "1"), nil, "booth", "ward"), "[0] [0 1 2 3 4] []"},
		"values that no row holds": {in(where("booth", "1", "9"), where("vote", "red", "Red")),
			`[0 1] [1 0 0 0 1] [none of the inputs has booth = "9" none of the outputs has vote = "Red"]`},
	} {
		plan, err := lists.Plan(c.question)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got := fmt.Sprint(plan.Asked, plan.Classes, plan.Warnings); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
		if err := plan.Check(5); err != nil || plan.Plain != nil || plan.Proof != protocols.BySignature || plan.Kind != c.question.Kind {
			t.Errorf("%s: %+v is not fit to post: %v", name, plan, err)
		}
	}
}

func TestOneClassGivesAPlainAnswer(t *testing.T) {
	two, ids := where("", "a", "c"), []string{"a", "c"}
	for _, c := range []struct {
		question querier.Question
		want     querier.Result
	}{
		{in(two, all), querier.Result{Key: "id", Keys: ids, Answers: []string{"yes", "yes"}, Count: 2}},
		{in(two, where("vote", "green")), querier.Result{Key: "id", Keys: ids, Answers: []string{"no", "no"}}},
		{with(protocols.ByCount, in(two, all)), querier.Result{Key: "id", Keys: ids, Count: 2}},
		{with(protocols.ByCount, in(two, where(""))), querier.Result{Key: "id", Keys: ids}},
		{out(where("", "4"), nil, "city", "city"), querier.Result{Key: "row", Keys: []string{"4"}, Answers: []string{"z/z"}}},
	} {
		if got := testkit.Must(lists.Plan(c.question)).Plain; !reflect.DeepEqual(got, &c.want) {
			t.Errorf("%+v: got %+v, want %+v", c.question, got, c.want)
		}
	}
}

func TestPlanRefuses(t *testing.T) {
	for text, question := range map[string]querier.Question{
		"traces in or out":                           {Ask: all, Set: all},
		"either a set or columns":                    in(all, nil),
		"needs either a set":                         in(all, all, "vote"),
		"a count needs a set":                        with(protocols.ByCount, in(all, nil, "vote")),
		`unknown proof "magic"`:                      with("magic", in(all, all)),
		"the asked set is empty":                     in(nil, all),
		`chosen; none of the inputs has booth = "9"`: in(where("booth", "9"), all),
		`unknown id "A": not among the 5 inputs`:     in(where("", "a", "A"), all),
		`unknown row "0", "6": not among the 5`:      in(all, where("row", "0", "1", "6")),
		`"j" and 1 more`:                             in(where("id", "f", "g", "h", "i", "j", "k"), all),
		`unknown id "\x1b[2J"`:                       in(where("", "\x1b[2J"), all),
		`unknown column "vote": the inputs have "id", "booth", "ward", "city"`: out(all, nil, "vote"),
		`unknown column "id": the outputs have "row", "vote"`:                  out(where("id", "a"), all),
	} {
		mixtest.WantError(t, mixtest.Err(lists.Plan(question)), nil, text)
	}
}

func TestPlanRefusesListsOfNoMix(t *testing.T) {
	for text, harm := range map[string]func(*querier.Lists){
		"5 inputs and 0 outputs": func(l *querier.Lists) { l.Outputs.Rows = nil },
		"the inputs are ragged":  func(l *querier.Lists) { l.Inputs.IDs = []string{"a"} },
		"the outputs are ragged": func(l *querier.Lists) { l.Outputs.Columns = []string{"vote", "more"} },
		"asked set is empty":     func(l *querier.Lists) { *l = querier.Lists{} },
	} {
		harmed := lists
		harm(&harmed)
		mixtest.WantError(t, mixtest.Err(harmed.Plan(in(all, all))), nil, text)
	}
}

func TestATablesOwnColumnComesFirst(t *testing.T) {
	side := querier.Side{Columns: []string{"Row", "row"}, Rows: [][]string{{"2", "x"}, {"1", "2"}}}
	plan := testkit.Must(querier.Lists{Inputs: side, Outputs: side}.Plan(out(where("ROW", "2"), where("row", "2"))))
	if got := fmt.Sprint(plan.Asked, plan.Classes); got != "[0] [0 1]" {
		t.Errorf("got %s", got)
	}
}

func TestTooManyGroups(t *testing.T) {
	plan := func(rows int) (*querier.Plan, error) {
		side := querier.Side{Rows: make([][]string, rows)}
		return querier.Lists{Inputs: side, Outputs: side}.Plan(out(all, nil, "row"))
	}
	mixtest.Check(t, testkit.Must(plan(wire.MaxClasses)).Check(wire.MaxClasses))
	mixtest.WantError(t, mixtest.Err(plan(wire.MaxClasses+1)), nil, "too many groups: a query has at most 4096 classes")
}
