package agent_test

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// wantBooths has the court trace every output to its booth, which the ballot's own text gives away.
func wantBooths(t *testing.T, n *mixtest.Net) {
	t.Helper()
	mixtest.Check(t, n.DoQuery("court", func(q *querier.Querier) error {
		_, result, err := q.Trace(t.Context(), querier.Question{Kind: policy.TraceOut, Ask: []querier.Selector{{All: true}}, By: []string{"booth"}})
		if err != nil {
			return err
		}
		for j, record := range q.Lists().Outputs.Rows {
			if booth := string('0' + (record[0][len(record[0])-1]-'0')%2); result.Answers[j] != booth {
				t.Errorf("%q is traced to booth %s", record, result.Answers[j])
			}
		}
		return nil
	}))
}

func TestAnElectionOutlivesAServersHome(t *testing.T) {
	t.Parallel()
	n := mixtest.NewThreshold(t)
	n.Serve()
	n.Stop("ann")
	n.Down = []string{"ann"}
	mixtest.Check(t, os.RemoveAll(n.Dir("ann")))
	wantBooths(t, n.Mix(mixtest.Ballots(6)))
	if report := n.Audit().Report(); !report.ResultVerified || report.FaultCount > 0 {
		t.Errorf("the report is %+v", report)
	}
}

// Each post is lost once, or is stored though its author dies before it hears so.
func TestThresholdServersCrashAtEveryPost(t *testing.T) {
	t.Parallel()
	for _, stored := range []bool{false, true} {
		n, tried := mixtest.NewThreshold(t), map[wire.Hash]bool{}
		n.Append = func(post *wire.Sealed) error {
			if tried[post.ID()] {
				return n.Store(post)
			}
			if tried[post.ID()] = true; stored {
				mixtest.Check(t, n.Store(post))
			}
			return mixtest.ErrCrash
		}
		wantBooths(t, n.Mix(mixtest.Ballots(4)))
		if report := n.Audit().Report(); report.FaultCount > 0 || len(report.Queries) != 1 {
			t.Errorf("the faults are %v, and the queries %v", report.Faults, report.Queries)
		}
	}
}

func TestAServerThatDiesAtWorkCostsOneWait(t *testing.T) {
	t.Parallel()
	n := mixtest.NewThreshold(t)
	n.Submit(mixtest.Ballots(4))
	n.Close()
	var journalled *wire.Sealed
	n.Append = func(post *wire.Sealed) error {
		if post.Slot().Step == "shuffle-1" && post.Slot().Author == "ann" {
			journalled = post
			return mixtest.ErrIdle
		}
		return n.Store(post)
	}
	mixtest.Check(t, n.ServeOne("ann"))
	n.StopAll()
	n.Append, n.Down = nil, []string{"ann"}
	if n.Serve() {
		t.Fatal("a server did not leave the step to its claimant")
	}

	n.StopAll()
	mixtest.Check(t, mixtest.Err(n.Join("bob", func(c *agent.Config) { c.Patience = time.Nanosecond })))
	for range 2 { // the first round may only start the wait
		n.Serve()
	}
	// Back again, it sends the post that is in its journal, which blames nobody.
	n.Down = nil
	n.Serve()
	report := n.Audit().Report()
	last := report.Timeline[len(report.Timeline)-1]
	if last.Author != "ann" || last.Step != journalled.Slot().Step || last.Outcome != "late" || report.FaultCount > 0 {
		t.Errorf("the last post is %+v, and the faults are %v", last, report.Faults)
	}
	if slices.ContainsFunc(report.Timeline[:len(report.Timeline)-1], func(e protocols.Event) bool {
		return e.Outcome == "late" && !strings.HasPrefix(e.Step, "claim-")
	}) {
		t.Errorf("work was done twice: %v", report.Timeline)
	}
}

func TestNoQueryIsSpentOnAPreparationThatFailed(t *testing.T) {
	t.Parallel()
	n := mixtest.NewThreshold(t).Mix(mixtest.Ballots(4))
	n.Append = func(post *wire.Sealed) error {
		if post.Slot().Instance == protocols.Preparation && post.Slot().Step == "shuffle-1" {
			return mixtest.ErrIdle
		}
		return n.Store(post)
	}
	question := querier.Question{Kind: policy.TraceOut, Ask: []querier.Selector{{All: true}}, By: []string{"booth"}}
	trace := func(q *querier.Querier) error {
		_, _, err := q.Trace(t.Context(), question)
		return err
	}
	mixtest.WantError(t, n.DoQuery("court", trace), mixtest.ErrIdle, "preparation")
	n.StopAll()
	for _, server := range n.Manifest.Servers {
		n.Down = append(n.Down, server.Name)
		slot := wire.Slot{Author: server.Name, Instance: protocols.Preparation, Step: "shuffle-1"}
		mixtest.Check(t, n.Store(n.Sign(wire.Draft{Slot: slot, Basis: n.Manifest.ID()})))
	}
	mixtest.WantError(t, n.DoQuery("press", trace), nil, "preparation failed: dee is at fault")
	if queries := n.Audit().Queries(); len(queries) != 1 {
		t.Errorf("the queries are %v", queries)
	}
}
