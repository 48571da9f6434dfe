package querier_test

import (
	"errors"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

var check, wantError = mixtest.Check, mixtest.WantError

func trace(n *mixtest.Net, name string, question querier.Question) (*querier.Result, error) {
	_, result, err := testkit.Must(n.Querier(name)).Trace(n.T.Context(), question)
	return result, err
}

func ask(n *mixtest.Net, name string, question querier.Question, known func(wire.Hash)) (wire.Hash, error) {
	q := testkit.Must(n.Querier(name))
	return q.Ask(n.T.Context(), testkit.Must(q.Lists().Plan(question)).Request, known)
}

// wantIDs checks the answer to a trace out of all rows by id.
func wantIDs(n *mixtest.Net, name string, result *querier.Result) {
	n.T.Helper()
	for j, record := range testkit.Must(n.Querier(name)).Lists().Outputs.Rows {
		if record[0] != "choice of "+result.Answers[j] {
			n.T.Errorf("%s traced %q to %s", name, record, result.Answers[j])
		}
	}
}

func TestAnswersAreInTheWordsOfTheTables(t *testing.T) {
	rows := mixtest.Ballots(4)
	rows[3].Record = []string{""}
	n := mixtest.New(t).Mix(rows)
	set, ids := where("vote", "choice of v0", "choice of v1"), where("id", "v1", "v3")
	for _, c := range []struct {
		question querier.Question
		want     map[string]string
		count    int
	}{
		{in(ids, set), map[string]string{"v1": "yes", "v3": "no"}, 1},
		{with(protocols.ByLabel, in(ids, nil, "vote")), map[string]string{"v1": "choice of v1", "v3": ""}, 0},
		{with(protocols.ByCount, in(where("id", "v0", "v1", "v2"), set)), map[string]string{}, 2},
	} {
		result, got := testkit.Must(trace(n, "court", c.question)), map[string]string{}
		for i, answer := range result.Answers {
			got[result.Keys[i]] = answer
		}
		if result.Key != "id" || !reflect.DeepEqual(got, c.want) || result.Count != c.count {
			t.Errorf("%+v: got %+v", c.question, result)
		}
	}
	result := testkit.Must(trace(n, "court", with(protocols.ByLabel, out(where("vote", ""), nil, "booth", "voter"))))
	if result.Key != "row" || !slices.Equal(result.Answers, []string{"1/v3"}) {
		t.Errorf("the blank vote was traced to %+v", result)
	}

	posts := len(n.Board.Messages())
	court := testkit.Must(n.Querier("court"))
	if id, plain, err := court.Trace(t.Context(), in(ids, all)); id != (wire.Hash{}) || err != nil || plain.Count != 2 {
		t.Errorf("a plain answer: id %s, result %+v, error %v", id, plain, err)
	}
	request := testkit.Must(court.Lists().Plan(in(ids, set))).Request
	request.By = []string{"colour"}
	wantError(t, mixtest.Err(court.Ask(t.Context(), request, nil)), nil, `unknown column "colour"`)
	wantError(t, mixtest.Err(court.Ask(t.Context(), protocols.Request{}, nil)), nil, "kind")
	if len(n.Board.Messages()) != posts {
		t.Error("something was posted")
	}
}

func crowdOfTwo(terms *wire.Terms) { terms.Policy.MinCrowd, terms.Policy.MinCrowdAsked = 2, 2 }

// Either is harmless alone. Together they could name v0's output.
var (
	firstHalf = with(protocols.ByLabel, in(where("id", "v0"), where("row", "1", "2")))
	oddRows   = with(protocols.ByLabel, in(where("id", "v0"), where("row", "1", "3")))
)

func TestThePolicyRefusesBeforeAnythingIsPosted(t *testing.T) {
	n := mixtest.New(t, crowdOfTwo, func(terms *wire.Terms) { terms.Policy.Queriers[0].TraceOut = false }).Mix(mixtest.Ballots(4))
	testkit.Must(n.Querier("press")) // so that it has to read on to learn of court's query
	testkit.Must(trace(n, "court", firstHalf))
	posts := len(n.Board.Messages())
	for _, c := range []struct {
		name, rule string
		question   querier.Question
	}{{"court", "min_crowd", oddRows}, {"press", "min_crowd", oddRows}, {"court", "trace_out", out(all, nil, "booth")}} {
		_, err := trace(n, c.name, c.question)
		if refusal, ok := errors.AsType[*policy.Refusal](err); !ok || !strings.HasPrefix(refusal.Rule, c.rule) || !errors.Is(err, agent.ErrRefused) {
			t.Errorf("%s: got error %v, want a refusal by %s", c.name, err, c.rule)
		}
	}
	if len(n.Board.Messages()) != posts {
		t.Error("a refused query was posted")
	}
}

func TestTwoQueriersAtTheSameMoment(t *testing.T) {
	n := mixtest.New(t, crowdOfTwo).Mix(mixtest.Ballots(4))
	var first wire.Hash
	n.Append = func(post *wire.Sealed) error { // court's query has passed its own check
		n.Append = nil
		first = testkit.Must(ask(n, "press", firstHalf, nil))
		return n.Store(post)
	}
	_, err := trace(n, "court", oddRows)
	wantError(t, err, agent.ErrRefused, "min_crowd")
	testkit.Must(testkit.Must(n.Querier("press")).Answer(t.Context(), first))
	audit := n.Audit()
	if r := audit.Report(); r.FaultCount != 0 || r.Queries[0].State != protocols.Done || r.Queries[1].State != protocols.Refused || len(audit.Spent()) != 1 {
		t.Errorf("the audit found %+v", r)
	}
}

// The preparation begins with one querier's query, and the other builds on it too.
func TestTwoQueriersShareThePreparation(t *testing.T) {
	n := mixtest.New(t).Mix(mixtest.Ballots(2))
	first := testkit.Must(ask(n, "press", out(all, nil, "id"), nil))
	n.Serve()
	wantIDs(n, "court", testkit.Must(trace(n, "court", out(all, nil, "id"))))
	wantIDs(n, "press", testkit.Must(testkit.Must(n.Querier("press")).Answer(t.Context(), first)))
	for _, name := range []string{"court", "press"} {
		n.Stop(name)
		if faults := testkit.Must(n.Join(name)).Machine().Report().Faults; len(faults) > 0 {
			t.Errorf("%s blames %v", name, faults)
		}
	}
}

func TestAnInterruptedQuerierSpendsNothingMore(t *testing.T) {
	start := mixtest.New(t).Mix(mixtest.Ballots(2))
	labelled := with(protocols.ByLabel, out(all, nil, "id"))
	wantOneQuery := func(n *mixtest.Net, id wire.Hash) {
		n.T.Helper()
		if queries := testkit.Must(n.Querier("court")).Queries(); len(queries) != 1 || queries[0].ID != id {
			n.T.Errorf("court has asked %+v", queries)
		}
	}
	for name, stored := range map[string]bool{"post lost": false, "post not acknowledged": true} {
		t.Run(name, func(t *testing.T) {
			n := start.Copy(t)
			n.Append = func(post *wire.Sealed) error {
				if n.Append = nil; stored {
					check(t, n.Store(post))
				}
				return mixtest.ErrCrash
			}
			var id wire.Hash
			wantError(t, mixtest.Err(ask(n, "court", labelled, func(known wire.Hash) { id = known })), mixtest.ErrCrash, "")
			n.Stop("court")
			n.Serve()
			wantIDs(n, "court", testkit.Must(trace(n, "court", labelled)))
			wantOneQuery(n, id)
		})
	}
	t.Run("while it waits", func(t *testing.T) {
		n, question := start.Copy(t), out(all, nil, "id")
		n.Down = []string{"bob"}
		id, _, err := testkit.Must(n.Querier("court")).Trace(t.Context(), question)
		wantError(t, err, mixtest.ErrIdle, "timed out waiting for bob (preparation, step shuffle)")
		if again := testkit.Must(ask(n, "court", question, nil)); again != id {
			t.Errorf("asking again gave query %s", again)
		}
		n.Down = nil
		for range 2 {
			n.Stop("court")
			court := testkit.Must(n.Querier("court"))
			wantIDs(n, "court", testkit.Must(court.Answer(t.Context(), testkit.Must(court.Find(strings.ToUpper(id.Short()))).ID)))
		}
		wantOneQuery(n, id)
		wantError(t, mixtest.Err(testkit.Must(n.Querier("court")).Find("")), nil, "unknown query")
		wantError(t, mixtest.Err(testkit.Must(n.Querier("press")).Answer(t.Context(), id)), nil, "press has asked none with that id")
	})
	t.Run("with its seed lost", func(t *testing.T) {
		n := start.Copy(t)
		id := testkit.Must(ask(n, "court", in(all, nil, "vote"), nil))
		n.Stop("court")
		check(t, os.RemoveAll(n.State("court", "")))
		wantError(t, mixtest.Err(testkit.Must(n.Querier("court")).Answer(t.Context(), id)), nil, "another seed")
		if faults := n.Audit().Report().Faults; len(faults) > 0 {
			t.Errorf("the audit blames %v", faults)
		}
	})
}

func TestReveal(t *testing.T) {
	n, ctx := mixtest.New(t).Mix(mixtest.Ballots(3)), t.Context()
	question := in(all, where("row", "1", "2"))
	signed, counted := testkit.Must(ask(n, "court", question, nil)), testkit.Must(ask(n, "court", with(protocols.ByCount, question), nil))
	court := testkit.Must(n.Querier("court"))
	wantError(t, court.Reveal(ctx, signed), agent.ErrRefused, "convinces only its querier")
	wantError(t, testkit.Must(n.Querier("press")).Reveal(ctx, counted), nil, "unknown query")
	for range 2 {
		check(t, court.Reveal(ctx, counted))
	}
	if r := n.Audit().Report(); r.FaultCount != 0 || r.Queries[0].Revealed != nil || !reflect.DeepEqual(r.Queries[1].Revealed, &protocols.Answer{Count: 2}) {
		t.Errorf("the audit found %+v", r)
	}
}
