package paper

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Party.Ask leaves the policy to others, so in this file no querier checks
// before it posts.

// policed mixes eight ballots from two booths, five of them for "yes".
func policed(edit func(*wire.Policy)) scene {
	return keyedWith(2, func(terms *wire.Terms) {
		terms.Policy.MinCrowd, terms.Policy.MinCrowdAsked = 2, 2
		edit(&terms.Policy)
	}).then(func(w *world) {
		rows := ballots(8)
		for i := range rows {
			rows[i].Public[0], rows[i].Record[0] = string("aaabbbbb"[i]), []string{"yes", "no"}[i/5]
		}
		w.mix(rows)
	})
}

var (
	automatic = policed(func(p *wire.Policy) {
		p.Queriers[0].WholeGroups = []string{"booth"}
		p.Queriers[1].TraceOut, p.Queriers[1].MaxQueries, p.Queriers[1].MaxAsked = false, 2, 3
	})
	manual     = policed(func(p *wire.Policy) { p.Manual = true })
	votesVague = policed(func(p *wire.Policy) {
		p.Queriers = p.Queriers[:1]
		p.Queriers[0].MinDistinct = []wire.Distinct{{Column: "vote", Least: 2}}
	})

	// Each is harmless alone. Together they may tell that input 1 is output 5.
	firstFour = request(policy.TraceIn, ByLabel, []int{0}, 1, 1, 1, 1, 0, 0, 0, 0)
	firstFive = request(policy.TraceIn, ByLabel, []int{0}, 1, 1, 1, 1, 1, 0, 0, 0)
	byBooth   = request(policy.TraceOut, BySignature, []int{0, 1}, 0, 0, 0, 1, 1, 1, 1, 1)
)

// wantRefusal asks a query that must be refused, spend nothing and stop nothing.
func (w *world) wantRefusal(querier string, r Request, rule, figure string) {
	w.t.Helper()
	var foreseen *policy.Refusal
	spent, waiting, faults := w.machine.Spent(), w.machine.Waiting(), w.machine.Report().FaultCount
	if err := w.machine.Judge(querier, r); !errors.As(err, &foreseen) || foreseen.Rule != rule {
		w.t.Fatalf("the querier's own check gives %v, want a refusal by %s", err, rule)
	}
	w.ask(querier, r)
	report := w.machine.Report()
	if q := report.Queries[len(report.Queries)-1]; q.State != Refused || q.Rule != rule || q.Reason != foreseen.Error() || !strings.Contains(q.Reason, figure) {
		w.t.Fatalf("the query is %+v; want it refused by %s, with %q", q, rule, figure)
	}
	if report.FaultCount != faults || !reflect.DeepEqual(w.machine.Spent(), spent) || !reflect.DeepEqual(w.machine.Waiting(), waiting) {
		w.t.Fatalf("the refusal had an effect: %+v", report)
	}
	w.wantTheSameVerdicts()
}

// wantTheSameVerdicts replays the log on each kind of machine that judges queries.
func (w *world) wantTheSameVerdicts() {
	w.t.Helper()
	verdicts := func(m *scheme) (all []string) {
		for _, q := range m.Report().Queries {
			if q.State != Refused && q.State != Denied {
				q.State, q.Reason = "allowed", ""
			}
			all = append(all, string(q.State)+" "+q.Reason)
		}
		return all
	}
	for _, options := range []Options{{}, {Server: "s1"}, {Server: "s2"}, {Querier: "court"}, {Querier: "press"}, {Skip: Preparation}} {
		options.Verified = w.remembers
		m := w.replay(options, w.log)
		if got, want := verdicts(m), verdicts(w.machine); !slices.Equal(got, want) || !reflect.DeepEqual(m.Spent(), w.machine.Spent()) {
			w.t.Fatalf("with %+v, the verdicts are %q, not %q", options, got, want)
		}
	}
}

func TestTwoQueriesThatAreHarmlessAlone(t *testing.T) {
	t.Parallel()
	for name, second := range map[string]string{"from one querier": "court", "from two": "press"} {
		t.Run(name, func(t *testing.T) {
			w := automatic.fork(t)
			w.must(w.machine.Judge(second, firstFive))
			w.trace(firstFour)
			w.wantRefusal(second, firstFive, "min_crowd", "a crowd of 1, and the least allowed is 2")
			w.trace(firstFour)
		})
	}
	t.Run("at the same moment", func(t *testing.T) {
		w := automatic.fork(t)
		second, err := w.parties["court"].Ask(firstFive)
		first := w.ask("press", firstFour)
		w.wantState(w.honest(second, err).ID.String(), Refused)
		w.run()
		w.wantPlainAnswer(w.parties["press"], first)
		w.wantTheSameVerdicts()
	})
}

// The last server could pass the answer on, and post nothing, or something wrong.
func TestAQueryThatDoesNotFinishIsSpent(t *testing.T) {
	t.Parallel()
	w := automatic.fork(t)
	abandoned := w.ask("court", firstFour).String()
	w.runWhere(func(slot wire.Slot) bool { return slot.Step != stepDeliver || slot.Author != "s2" })
	if status := w.machine.Status(abandoned); !strings.HasPrefix(status.String(), "waiting for s2 (query ") {
		t.Fatal(status)
	}
	w.wantRefusal("press", firstFive, "min_crowd", "a crowd of 1")
	w.refused(w.parties["s2"].Draft(abandoned, stepDeliver, w.machine.Instance(abandoned).Due().Basis()), "malformed delivery")
	w.wantRefusal("press", firstFive, "min_crowd", "a crowd of 1")
}

func TestASetThatSplitsABoothIsRefusedWhateverItIsCalled(t *testing.T) {
	t.Parallel()
	w, split := automatic.fork(t), request(policy.TraceOut, BySignature, []int{0}, 0, 0, 0, 0, 1, 1, 1, 1)
	split.By = []string{"booth"}
	w.wantRefusal("court", split, "whole_groups", `splits the inputs whose "booth" is "b"`)
	if got := w.machine.DescribeClasses(split)[0]; got != "id = v0, v1, v2, v3 (4 of the inputs)" {
		t.Errorf("an operator would read %q", got)
	}
	if got := w.machine.DescribeClasses(byBooth)[0]; got != "booth = a (3 of the inputs)" {
		t.Errorf("an operator would read %q", got)
	}
	if w.machine.Instance(Preparation) != nil {
		t.Error("a refused query began the preparation")
	}
	w.trace(byBooth)
}

func TestALargeSetOfEqualVotesIsRefused(t *testing.T) {
	t.Parallel()
	w, allYes := votesVague.fork(t), request(policy.TraceIn, BySignature, []int{0}, make([]uint16, 8)...)
	mixedVotes := request(policy.TraceIn, ByLabel, []int{0}, make([]uint16, 8)...)
	for j, i := range w.sources() {
		allYes.Classes[j], mixedVotes.Classes[j] = uint16(1-i/5), uint16(i%2)
	}
	w.wantRefusal("court", allYes, "min_distinct", `1 possible value of "vote"`)
	allYes.Proof = ByCount
	w.wantRefusal("court", allYes, "min_distinct", `1 possible value of "vote"`)
	w.wantRefusal("press", mixedVotes, "querier", `does not name "press"`)
	w.trace(mixedVotes)
}

func TestAQueriersRightsAndAllowance(t *testing.T) {
	t.Parallel()
	w, several := automatic.fork(t), firstFour
	several.Asked = []int{0, 1, 2}
	w.wantRefusal("press", byBooth, "trace_out", "does not let press trace out")
	w.ask("press", firstFour)
	w.wantRefusal("press", several, "max_asked", "4 rows in all, and the limit is 3")
	w.ask("press", firstFour)
	w.wantRefusal("press", firstFour, "max_queries", "query 3 by press, and the limit is 2")
}

func TestServingARefusedQueryIsAFault(t *testing.T) {
	t.Parallel()
	w := automatic.fork(t)
	refused := w.ask("court", request(policy.TraceIn, ByLabel, []int{0}, 1, 0, 0, 0, 0, 0, 0, 0)).String()
	w.wantState(refused, Refused)
	fault := w.refused(w.parties["s2"].Draft(refused, stepShuffle, w.running()), "the policy refused this query")
	w.wantAllToSee(fault)
	w.trace(firstFour)
}

func TestNoStepStartsBeforeAllOperatorsApprove(t *testing.T) {
	t.Parallel()
	w := manual.fork(t)
	id := w.ask("court", byBooth)
	for _, server := range w.machine.Servers {
		if w.run(); !w.machine.Status(id.String()).NeedsApproval() || w.machine.Instance(Preparation) != nil {
			t.Fatalf("before %s approves: %v", server, w.machine.Waiting())
		}
		w.refused(w.parties["court"].Draft(id.String(), stepSign, w.running()), `the step due is "approve"`)
		w.honest(w.parties[server].Decide(id.String(), true))
	}
	w.run()
	w.wantPlainAnswer(w.parties["court"], id)
	w.wantRefusal("court", request(policy.TraceIn, ByLabel, []int{0}, 1, 0, 0, 0, 0, 0, 0, 0), "min_crowd", "a crowd of 1")
}

func TestADenialReleasesAQueryFromItsPlaceOn(t *testing.T) {
	t.Parallel()
	w := manual.fork(t)
	denied := w.ask("press", firstFour).String()
	underWay, err := w.parties["s1"].Decide(denied, true)
	w.wantRefusal("court", firstFive, "min_crowd", "a crowd of 1")
	tooEarly := w.lastQuery().Name

	w.honest(w.parties["s2"].Decide(denied, false))
	w.honest(underWay, err) // late, and no fault
	if status := w.machine.Status(denied); status.State != Denied || status.Reason != "the operator of s2 denied it" || status.Fault != nil || len(w.machine.Spent()) > 0 {
		t.Fatalf("%+v, with %v spent", status, w.machine.Spent())
	}
	w.refused(w.parties["s2"].Draft(denied, stepShuffle, w.running()), "the instance has ended (denied)")
	w.wantState(tooEarly, Refused)
	w.trace(firstFive)
	w.wantTheSameVerdicts()
}

func TestOnlyAnOperatorsFirstWordReleasesAQuery(t *testing.T) {
	t.Parallel()
	for check, play := range map[string]func(w *world, q *engine.Query) wire.Draft{
		"slot taken": func(w *world, q *engine.Query) wire.Draft {
			denial, err := w.parties["s1"].Decide(q.Name, false)
			w.must(err)
			w.honest(w.parties["s1"].Decide(q.Name, true))
			return denial
		},
		"wrong role": func(w *world, q *engine.Query) wire.Draft {
			return w.parties["press"].Draft(q.Name, stepApprove, q.Due().Basis(), []byte("deny"))
		},
		"neither approves nor denies": func(w *world, q *engine.Query) wire.Draft {
			return w.parties["s1"].Draft(q.Name, stepApprove, q.Due().Basis(), []byte("perhaps"))
		},
	} {
		w := manual.fork(t)
		w.ask("press", firstFour)
		w.refused(play(w, w.lastQuery()), check)
		w.wantRefusal("court", firstFive, "min_crowd", "a crowd of 1")
	}
}
