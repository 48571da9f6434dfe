package agent_test

import (
	"context"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func TestManualApproval(t *testing.T) {
	n, ctx := mixtest.New(t, manual, func(terms *wire.Terms) { terms.Policy.Queriers[0].MaxQueries = 1 }), t.Context()
	wantError(t, n.Home("ann").Decide(n.Seen("ann"), protocols.Mix, true), agent.ErrRefused, "mix does not wait for approval")
	n.Mix(mixtest.Ballots(2))
	check(t, n.Home("ann").Decide(n.Seen("ann"), protocols.Mix, true))
	wantError(t, n.Home("ann").Decide(n.Seen("ann"), protocols.Mix, false), nil, "already approved, and the first decision is final")
	wantError(t, errOf(n.Querier("court")), mixtest.ErrIdle, "waiting for the operators of bob to approve (mix)")
	n.Decide(protocols.Mix, true, "bob")

	denied, court := ask(n, byVote), testkit.Must(n.Querier("court"))
	n.Serve()
	n.Decide(denied.String(), true, "ann")
	n.Decide(denied.String(), false, "bob")
	wantError(t, errOf(court.Answer(ctx, denied)), agent.ErrRefused, "the operator of bob denied it")
	if approve, found, err := n.Home("bob").Decision(n.Manifest, denied.String()); approve || !found || err != nil {
		t.Errorf("bob's decision: approve %t, found %t, error %v", approve, found, err)
	}

	allowed := ask(n, byVote) // the denial gave the one query back
	n.Serve()
	n.Decide(allowed.String(), true, "ann", "bob")
	wantEqual(t, "answers", len(testkit.Must(court.Answer(ctx, allowed)).Answers), 2)
	report := n.Audit().Report()
	for _, event := range report.Timeline {
		if event.Instance == denied.String() && event.Step != "approve" {
			t.Errorf("the denied query had the step %s", event.Step)
		}
	}
	wantEqual(t, "faults", report.FaultCount, 0)
}

// A hooked board calls a function before each wait, which really blocks.
type hooked struct {
	board.Log
	beforeWait func()
}

func (h hooked) Wait(ctx context.Context) error {
	h.beforeWait()
	return h.Log.Wait(ctx)
}

func TestARunningServerFindsADecision(t *testing.T) {
	n := mixtest.New(t, manual).Mix(mixtest.Ballots(2))
	n.Stop("ann")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ann := testkit.Must(agent.Join(ctx, n.Config("ann"), hooked{n.Board.Client(), func() {
		if seen := n.Seen("ann"); seen.Status(protocols.Mix).State == protocols.Denied {
			stop()
		} else {
			check(t, n.Home("ann").Decide(seen, protocols.Mix, false))
		}
	}}, wire.Server))
	defer func() { check(t, ann.Leave()) }()
	wantError(t, ann.Serve(ctx), context.Canceled, "")
	wantError(t, errOf(n.Querier("court")), agent.ErrRefused, "the operator of ann denied it")
}

func TestForcedClose(t *testing.T) {
	n, ctx, rows := mixtest.New(t), t.Context(), mixtest.Ballots(3)
	org := testkit.Must(n.Join("org"))
	wantError(t, org.CloseIntake(ctx, true), agent.ErrRefused, "the list is empty")
	n.Submit(rows[:1])
	wantError(t, org.CloseIntake(ctx, true), agent.ErrRefused, "too few rows to mix: 1 accepted, and the manifest's minimum is 2")
	n.Submit(rows[1:2])
	check(t, org.CloseIntake(ctx, true))

	north := testkit.Must(n.Join("north"))
	wantQuiet(n, func() {
		n.Serve()
		wantError(t, org.CloseIntake(ctx, true), agent.ErrRefused, "already closed")
		wantError(t, errOf(north.Submit(ctx, rows[2:], false)), agent.ErrRefused, "intake is closed")
		wantError(t, north.SignOff(ctx), agent.ErrRefused, "closed before north signed off")
	})
	wantEqual(t, "concerns", n.Audit().Report().Concerns, []string{"north had not signed off, so some of its rows may be missing"})
	n.Decide(protocols.Mix, true, "ann", "bob")
	wantVotes(n, 2)
}

func TestRowsThatRaceTheCloseAreLate(t *testing.T) {
	n, rows := mixtest.New(t), mixtest.Ballots(3)
	n.Submit(rows[:2])
	n.Append = func(post *wire.Sealed) error {
		n.Append = nil
		check(t, testkit.Must(n.Join("org")).CloseIntake(t.Context(), true))
		return n.Store(post)
	}
	if got := n.Submit(rows[2:]).Rows; len(got) != 1 || !got[0].Late() || got[0].ID != "v2" {
		t.Errorf("the submitter was told %+v", got)
	}
	wantEqual(t, "faults", n.Audit().Report().FaultCount, 0)
}
