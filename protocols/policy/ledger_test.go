package policy_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

var terms = wire.Terms{
	Queriers: []wire.Identity{{Name: "court"}, {Name: "press"}},
	Public:   []string{"booth", " District"},
	Record:   []string{"vote", "Note", "note "},
}

// The twelve inputs are three booths of four, the last with a blank name.
// Outputs 1 to 4 all vote a, and output 12 is unreadable.
var (
	lists = policy.Lists{
		Rows:       12,
		Public:     func(string) []string { return strings.Split("n,n,n,n,s,s,s,s,,,,", ",") },
		Record:     func(string) []string { return strings.Split("a,a,a,a,b,a,b,a,b,b,b,", ",") },
		Unreadable: func(row int) bool { return row == 11 },
	}
	byBooth = groups(4, 4, 4)
)

func newLedger(t *testing.T, text string) *policy.Ledger {
	t.Helper()
	p, err := policy.Parse([]byte(text), terms)
	if err != nil {
		t.Fatal(err)
	}
	return policy.NewLedger(p, lists)
}

// A step is a query and its verdict, which is empty if it is allowed.
type step struct {
	querier string
	query   policy.Query
	verdict string
}

func TestRules(t *testing.T) {
	const (
		court = "\n[querier.court]\ntrace_in = true\ntrace_out = true\n"
		press = "\n[querier.press]\ntrace_in = true\ntrace_out = true\n"
	)
	against := func(input, first, last int) policy.Query { return in(span(input, input), set(12, span(first, last))) }
	for name, c := range map[string]struct {
		policy string
		steps  []step
	}{
		"rights": {"[querier.court]\ntrace_out = true", []step{
			{"press", out(span(1, 1), byBooth), `querier: the policy does not name "press", who may therefore ask nothing`},
			{"court", against(1, 1, 6), "trace_in: the policy does not let court trace in"},
			{"court", out(nil, byBooth), "query: the query asks about no row"},
			{"court", out(span(1, 12), byBooth), ""},
		}},
		"no rights by default": {"[querier.court]", []step{
			{"court", out(span(1, 1), byBooth), "trace_out: the policy does not let court trace out"},
		}},
		"each querier has its own count of queries": {court + "max_queries = 1" + press + "max_queries = 0", []step{
			{"press", out(span(1, 1), byBooth), "max_queries: this would be query 1 by press, and the limit is 0"},
			{"court", out(span(1, 1), byBooth), ""},
			{"court", out(span(1, 1), byBooth), "max_queries: this would be query 2 by court, and the limit is 1"},
		}},
		"asked rows add up": {court + "max_asked = 5" + press, []step{
			{"press", out(span(1, 9), byBooth), ""},
			{"court", out(span(1, 3), byBooth), ""},
			{"court", out(span(3, 5), byBooth), "max_asked: court would have asked about 6 rows in all, and the limit is 5"},
			{"court", out(span(4, 5), byBooth), ""},
		}},
		"whole groups": {court + `whole_groups = ["booth"]` + press, []step{
			{"court", out(span(1, 1), groups(6, 6)), `whole_groups: the query splits the inputs whose "booth" is "s": inputs 5 and 7 are in different classes`},
			{"court", out(span(1, 1), groups(10, 2)), `whole_groups: the query splits the inputs whose "booth" is "": inputs 9 and 11 are in different classes`},
			{"court", out(span(1, 1), groups(8, 4)), ""},
			{"court", against(1, 1, 6), ""},
			{"press", out(span(2, 2), groups(6, 6)), ""},
		}},
		"two queries, each harmless alone": {court + press, []step{
			{"court", against(1, 1, 6), ""},
			{"court", against(1, 1, 7), "min_crowd: input 1 could be left with a crowd of 1, and the least allowed is 2"},
			{"press", against(1, 1, 7), "min_crowd: input 1 could be left with a crowd of 1, and the least allowed is 2"},
			{"press", against(2, 1, 7), ""},
		}},
		"asked rows have their own limit": {"min_crowd = 4\nmin_crowd_asked = 2" + court + "max_asked = 9", []step{
			{"court", against(1, 1, 1), "min_crowd_asked: input 1 could be left with a crowd of 1, and the least allowed is 2"},
			{"court", in(span(1, 2), set(12, span(1, 2))), "min_crowd: output 1 could be left with a crowd of 2, and the least allowed is 4"},
			{"court", against(1, 1, 2), ""},
		}},
		"values in one query": {court + "min_distinct = { vote = 2 }", []step{
			{"court", against(1, 1, 4), `min_distinct: input 1, which court asks about, could be left with 1 possible value of "vote", and the least allowed is 2`},
			{"court", against(2, 9, 12), `min_distinct: input 2, which court asks about, could be left with 1 possible value of "vote", and the least allowed is 2`},
			{"court", against(1, 1, 5), ""},
		}},
		"an unreadable output has no value": {"min_crowd = 1" + court + "min_distinct = { vote = 1 }", []step{
			{"court", against(1, 12, 12), `min_distinct: input 1, which court asks about, could be left with 0 possible values of "vote", and the least allowed is 1`},
		}},
		"values over all queries": {"min_crowd = 1" + court + "min_distinct = { vote = 2 }" + press, []step{
			{"press", against(9, 1, 4), ""},
			{"court", against(1, 1, 6), ""},
			{"court", against(1, 5, 8), `min_distinct: input 1, which court asks about, could be left with 1 possible value of "vote", and the least allowed is 2`},
			{"press", against(1, 5, 8), `min_distinct: input 1, which court asks about, could be left with 1 possible value of "vote", and the least allowed is 2`},
			{"press", out(span(1, 6), byBooth), `min_distinct: input 1, which court asks about, could be left with 1 possible value of "vote", and the least allowed is 2`},
			{"court", against(9, 1, 6), `min_distinct: input 9, which court asks about, could be left with 1 possible value of "vote", and the least allowed is 2`},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			ledger := newLedger(t, c.policy)
			for i, s := range c.steps {
				verdict := ""
				if refusal := ledger.Judge(s.querier, s.query); refusal != nil {
					verdict = refusal.Error()
				} else {
					ledger.Spend(wire.Hash{byte(i)}, s.querier, s.query)
				}
				if verdict != s.verdict {
					t.Errorf("step %d:\n got %q\nwant %q", i+1, verdict, s.verdict)
				}
			}
		})
	}
}

func TestOnlySpentQueriesCount(t *testing.T) {
	ledger := newLedger(t, "[querier.court]\ntrace_in = true")
	first, other := in(span(1, 1), groups(6, 6)), in(span(2, 2), groups(6, 6))
	second := in(span(1, 1), groups(7, 5))
	for _, q := range []policy.Query{first, second} {
		if refusal := ledger.Judge("court", q); refusal != nil {
			t.Fatalf("with nothing spent: %v", refusal)
		}
	}
	ledger.Spend(wire.Hash{1}, "court", first)
	ledger.Spend(wire.Hash{1}, "court", first)
	ledger.Spend(wire.Hash{2}, "court", other)
	ledger.Release(wire.Hash{3})
	spent := ledger.Spent()
	if refusal := ledger.Judge("court", second); refusal == nil || refusal.Rule != "min_crowd" {
		t.Errorf("with the first spent, the second got %v", refusal)
	}
	ledger.Release(wire.Hash{1})
	if refusal := ledger.Judge("court", second); refusal != nil {
		t.Errorf("with the first released: %v", refusal)
	}
	if got := slices.Concat(spent, ledger.Spent()); !reflect.DeepEqual(got, []policy.Query{first, other, other}) {
		t.Errorf("spent before and after the release: %v", got)
	}
}

func TestADenialKeepsAQueryThatALaterOneLeansOn(t *testing.T) {
	rights := wire.QuerierPolicy{Name: "court", TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: 2}
	ledger := policy.NewLedger(wire.Policy{MinCrowd: 3, MinCrowdAsked: 1, Queriers: []wire.QuerierPolicy{rights}}, policy.Lists{Rows: 20})
	halves, victim := make([]uint16, 20), make([]uint16, 20)
	for row := range 10 {
		halves[row] = 1
	}
	victim[5] = 1
	decoy := policy.Query{Kind: policy.TraceIn, Asked: []int{5}, Classes: halves}
	probe := policy.Query{Kind: policy.TraceOut, Asked: []int{0}, Classes: victim}
	if refusal := ledger.Judge("court", probe); refusal == nil || refusal.Rule != "min_crowd" {
		t.Fatalf("the probe alone got %v", refusal)
	}
	ledger.Spend(wire.Hash{1}, "court", decoy)
	if refusal := ledger.Judge("court", probe); refusal != nil {
		t.Fatal(refusal)
	}
	ledger.Spend(wire.Hash{2}, "court", probe)
	if ledger.Release(wire.Hash{1}); len(ledger.Spent()) != 2 {
		t.Error("the decoy was released, so its row was narrowed for free")
	}
	if ledger.Release(wire.Hash{2}); len(ledger.Spent()) != 0 {
		t.Error("a denied query was kept, though nothing leans on it any more")
	}
}
