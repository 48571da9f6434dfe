package threshold

import (
	"slices"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/wire"
)

// These are the rules of "Who posts".

func wantStatus(w *enginetest.World, instance, want string) {
	w.T.Helper()
	if got := w.Status(instance).String(); got != want {
		w.T.Fatalf("the status is %q, not %q", got, want)
	}
}

func TestLatePostsBlameNobodyAndChangeNothing(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 3, 4).Fill(rows)
	wantStatus(w, engine.Mix, "waiting for 1 more of the servers s1, s2, s3, s4 (mix, step shuffle-1)")
	raced := w.Make("s2", engine.Mix)
	w.Honest(w.Make("s1", engine.Mix), nil)
	w.Honest(w.Make("s2", engine.Mix), nil)
	third := w.Make("s3", engine.Mix)
	w.Late(raced) // though its author has made a later one
	w.Late(w.Party("s4").Draft(engine.Mix, "shuffle-1", w.Manifest().ID(), make([]byte, 1<<20)))
	w.Honest(third, nil)

	spare := w.Make("s4", engine.Mix)
	w.Honest(w.Make("s2", engine.Mix), nil)
	wantStatus(w, engine.Mix, "waiting for 2 more of the servers s1, s3, s4 (mix, step open)")
	w.Run("s1", "s3")
	digest := w.Instance(engine.Mix).Digest
	if !w.Party("s4").Wanted(spare.Slot) {
		t.Error("a server would not send a post that is in its journal")
	}
	if w.Late(spare); w.Instance(engine.Mix).Digest != digest {
		t.Error("later steps build on a late post")
	}
	spare.Body = nil
	w.WantFaults(w.Refused(spare, "slot taken"))
}

func TestALateBodyIsNotKept(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	raced := w.Make("s2", engine.Mix)
	w.Honest(w.Make("s1", engine.Mix), nil)
	claim := w.Party("s2").Draft(engine.Mix, "claim-shuffle-2", w.Running(), []byte("padding"))
	if w.Post(raced).Post.Body != nil || w.Post(claim).Post.Body != nil {
		t.Error("a body that nobody reads is kept")
	}
}

func TestAStepBuildsOnlyOnWhatCounted(t *testing.T) {
	t.Parallel()
	clean := newWorld(t, 2, 3).Fill(rows)
	clean.RunUntil(stepOpen)
	noisy := clean.Fork(t)
	noisy.Refused(noisy.Party("s1").Draft(engine.Mix, stepOpen, noisy.Running()), "malformed")
	noisy.Run("s3", "s2")
	clean.Run("s2", "s3")
	if noisy.WantState(engine.Mix, engine.Done); clean.Instance(engine.Mix).Digest != noisy.Instance(engine.Mix).Digest {
		t.Error("a wrong post, or the order of the right ones, changes the digest")
	}
}

func TestAnInstanceFailsOnlyWhenTooFewHaveASlot(t *testing.T) {
	t.Parallel()
	for step, cheats := range map[string][]string{"shuffle-1": {"s1", "s2", "s3", "s4"}, "shuffle-3": {"s3", "s4"}, stepOpen: {"s2", "s4"}} {
		w := newWorld(t, 3, 4).Fill(rows)
		w.RunUntil(step)
		basis := w.Running()
		for i, name := range cheats {
			if fault := w.Refused(w.Party(name).Draft(engine.Mix, step, basis), "malformed"); fault.Fatal != (i == len(cheats)-1) {
				t.Fatalf("%s: fault %d is %+v", step, i+1, fault)
			}
		}
		if w.WantState(engine.Mix, engine.Failed); w.Report().ResultVerified {
			t.Error("the result is verified")
		}
		if step == stepOpen {
			w.Late(w.Party("s1").Draft(engine.Mix, step, basis))
		}
	}
}

func TestClaimsChangeNoVerdict(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	slot := func(name string) wire.Slot {
		return wire.Slot{Author: name, Instance: engine.Mix, Step: w.Status(engine.Mix).Step}
	}
	wantClaimants := func(asker string, want ...string) {
		t.Helper()
		if claims, claimable := w.Party(asker).Claims(slot(asker)); !claimable || !slices.Equal(claims.Claimants, want) || claims.Bytes == 0 {
			t.Fatalf("the claims are %+v, want those of %v", claims, want)
		}
	}
	faults := []engine.Fault{w.Refused(w.Party("s3").Draft(engine.Mix, "claim-open", w.Running()), "has not fallen due")}
	faults = append(faults, w.Refused(w.Party("s3").Draft("nothing", "claim-open", w.Running()), "has not fallen due"))

	// A claim that is never kept. Whatever its body and basis, a first claim is no fault.
	w.Honest(w.Party("s3").Draft(engine.Mix, "claim-shuffle-1", w.Manifest().ID(), make([]byte, 100<<10)), nil)
	w.Honest(w.Party("s1").Claim(slot("s1")))
	wantClaimants("s1", "s3", "s1")
	for i := range 3 { // claims without end
		faults = append(faults, w.Refused(w.Party("s3").Draft(engine.Mix, "claim-shuffle-1", w.Running(), []byte{byte(i)}), "slot taken"))
	}
	late, err := w.Party("s2").Claim(slot("s2"))
	w.Must(err)
	if !w.Post(w.Make("s1", engine.Mix)).Counted {
		t.Fatal("a shuffle does not count beside another's claim")
	}
	w.Late(late)

	// No heed is paid to one that may not post the step, or has used its slot.
	basis := w.Instance(engine.Mix).Due().Basis()
	_, err = w.Party("s1").Claim(slot("s1"))
	w.WantError(err, "cannot be claimed now")
	w.Honest(w.Party("s1").Draft(engine.Mix, "claim-shuffle-2", basis), nil)
	w.Honest(w.Party("s3").Claim(slot("s3")))
	wantClaimants("s2", "s3")
	faults = append(faults, w.Refused(w.Party("s3").Draft(engine.Mix, "shuffle-2", basis), "malformed"))
	wantClaimants("s2")

	w.Run("s1", "s2")
	w.Honest(w.Party("s3").Draft(engine.Mix, "claim-open", w.Running(), nil), nil) // the early one took no slot
	w.Sources()
	w.WantFaults(faults...)
}

func TestApprovalByT(t *testing.T) {
	t.Parallel()
	mixed := newWorld(t, 3, 4, manual).Fill(rows)
	wantStatus(mixed, engine.Mix, "waiting for the operators of 3 more of the servers s1, s2, s3, s4 to approve (mix)")
	mixed.Decide(engine.Mix, false, "s1")
	mixed.Decide(engine.Mix, true, "s2", "s3", "s4")
	mixed.Run("s1", "s2", "s3") // a denial is a vote: once t approve, every server works
	mixed.Sources()

	t.Run("a decision after the t-th is late", func(t *testing.T) {
		w := mixed.Fork(t)
		query := w.Ask("court", traceOut)
		denial, err := w.Party("s4").Decide(query, false)
		w.Must(err)
		if w.Decide(query, true, "s1", "s2"); w.Instance(engine.Preparation) != nil || len(w.Party("s3").Due()) > 0 {
			t.Fatal("work begins before the third approval")
		}
		w.Decide(query, true, "s3")
		w.Late(denial)
		w.Run()
		w.WantAnswer(query)
	})
	t.Run("only the last denial releases a query", func(t *testing.T) {
		w := mixed.Fork(t)
		query := w.Ask("court", traceIn)
		approval, err := w.Party("s4").Decide(query, true)
		w.Must(err)
		w.Decide(query, true, "s1")
		if w.Decide(query, false, "s2"); len(w.Spent()) != 1 {
			t.Fatal("a split vote does not stay spent")
		}
		w.Decide(query, false, "s3")
		if wantStatus(w, query, engine.InstanceTitle(query)+": denied: the operators of s2, s3 denied it"); len(w.Spent()) != 0 {
			t.Fatal("a denied query stays spent")
		}
		w.Late(approval)
		w.WantFaults()
	})
	t.Run("a malformed decision is a fault, and a denial", func(t *testing.T) {
		w := mixed.Fork(t)
		perhaps := func(name, query string) wire.Draft {
			return w.Party(name).Draft(query, engine.StepApprove, w.Instance(query).Due().Basis(), []byte("perhaps"))
		}
		query := w.Ask("court", traceIn)
		first := w.Refused(perhaps("s1", query), "malformed decision")
		w.Decide(query, true, "s2", "s3", "s4")
		w.Run("s2", "s3", "s4")
		w.WantAnswer(query)

		query = w.Ask("court", traceOut)
		w.Decide(query, false, "s2")
		second := w.Refused(perhaps("s1", query), "malformed decision")
		if w.WantState(query, engine.Denied); first.Fatal || !second.Fatal || len(w.Spent()) != 1 {
			t.Errorf("the faults are %+v and %+v, and %d queries are spent", first, second, len(w.Spent()))
		}
		w.WantFaults(first, second)
	})
}

func TestAnAutomaticPolicyWaitsForNoOperator(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	query := w.Ask("court", traceIn)
	s1 := w.Party("s1")
	if _, claimable := s1.Claims(s1.Due()[0]); claimable || w.Status(query).NeedsApproval() || len(s1.Undecided()) > 0 {
		t.Errorf("the status is %v", w.Status(query))
	}
	w.Refused(s1.Draft(query, "shuffle-1", w.Running()), `the step due is "approve"`)
}

func TestAQuerierHasOnePassAtATime(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3, manual).Fill(rows)
	w.Decide(engine.Mix, true, "s1", "s2")
	w.Run()
	second, first, others := w.Ask("court", traceIn), w.Ask("court", traceOut), w.Ask("press", traceIn)
	for _, query := range []string{first, second, others} { // the order of starting is that of approval
		w.Decide(query, true, "s1", "s2")
	}
	w.WantState(others, engine.Running)
	w.WantState(first, engine.Pending)
	if w.WantState(second, engine.Pending); w.Status(second).Instance != engine.Preparation {
		t.Fatalf("the second query is %v", w.Status(second))
	}
	early := w.Refused(w.Party("s1").Draft(second, "shuffle-1", w.Running()), "waits for another")
	for w.Status(second).Instance != second {
		blocker := w.Status(second)
		w.Honest(w.Make(blocker.Awaited[0], blocker.Instance), nil)
	}
	if w.Status(first).Step != stepDeliver || w.Instance(second).Due().Basis() != w.Running() {
		t.Fatalf("the second query begins while the first is %v", w.Status(first))
	}
	w.Run()
	for _, query := range []string{first, second, others} {
		w.WantAnswer(query)
	}
	w.WantFaults(early)
}

func TestAFailedPreparationFailsOnlyTracesOut(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 2).Fill(rows)
	w.Run()
	out := w.Ask("court", traceOut)
	w.RunUntil("shuffle-2")
	in := w.Ask("court", traceIn)
	w.Honest(w.Make("s1", in), nil)
	w.Honest(w.Make("s2", in), nil)
	w.Refused(w.Party("s2").Draft(engine.Preparation, "shuffle-2", w.Instance(engine.Preparation).Due().Basis()), "malformed")
	w.WantState(out, engine.Failed)
	w.Run()
	w.WantAnswer(in)
}

func TestAServerChecksItsOwnPosts(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Honest(w.Make("s1", engine.Mix), nil)
	fault := w.Refused(shuffling([]int{0, 0, 2, 3, 4}, inOrder)(cheaterIn(w, "s2", engine.Mix)), unmet)
	own := w.Replay(engine.Options{Server: "s2", Made: func(post *wire.Post) bool { return post.Slot.Author == "s2" }}, w.Log)
	if faults := own.Report().Faults; !slices.Equal(faults, []engine.Fault{fault}) {
		t.Errorf("%s: s2 finds %v", enginetest.Unnoticed, faults)
	}
}
