package agent_test

import (
	"errors"
	"os"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// spoil returns the post that is due from a server, with its proof broken.
func spoil(n *mixtest.Net, name string) wire.Draft {
	a := testkit.Must(n.Join(name))
	check(n.T, a.CatchUp(n.T.Context()))
	draft := testkit.Must(a.Party().Make(a.Party().Due()[0]))
	draft.Body[len(draft.Body)-1] ^= 1
	return draft
}

// cheat posts a draft behind its author's back, and has the author accept that.
func cheat(n *mixtest.Net, draft wire.Draft) {
	check(n.T, n.Store(n.Sign(draft)))
	n.Stop(draft.Slot.Author)
	testkit.Must(n.Join(draft.Slot.Author, trustJournal))
}

// advance makes the servers' posts one by one, until a step of an instance is due.
func advance(n *mixtest.Net, instance, step string) {
	for {
		for _, name := range []string{"ann", "bob"} {
			a := testkit.Must(n.Join(name))
			check(n.T, a.CatchUp(n.T.Context()))
			if status := a.Machine().Status(instance); status.Step == step {
				return
			} else if status.State.Ended() {
				n.T.Fatalf("%s never came: %s", step, status)
			}
			if due := a.Party().Due(); len(due) > 0 {
				check(n.T, a.Act(n.T.Context(), due[0]))
			}
		}
	}
}

func ask(n *mixtest.Net, question querier.Question) wire.Hash {
	q := testkit.Must(n.Querier("court"))
	return testkit.Must(q.Ask(n.T.Context(), testkit.Must(q.Lists().Plan(question)).Request, nil))
}

func wantFault(t *testing.T, err error, author, step string) {
	t.Helper()
	if fault, ok := errors.AsType[*protocols.Fault](err); !ok || fault.Author != author || fault.Step != step || !fault.Fatal {
		t.Errorf("got error %v, want a fatal fault of %s in step %s", err, author, step)
	}
}

func TestNothingFollowsAFatalFault(t *testing.T) {
	start := mixtest.New(t).Mix(mixtest.Ballots(2))
	id := ask(start, byVote)
	advance(start, id.String(), "deliver")
	wrong := spoil(start, "bob")
	slot := wrong.Slot
	slot.Author = "ann"

	for name, prepare := range map[string]func(*mixtest.Net) (resume func() error){
		"not begun": func(n *mixtest.Net) func() error { return func() error { return nil } },
		"made": func(n *mixtest.Net) func() error {
			ann := testkit.Must(n.Join("ann")) // which does not read again until its post is made
			return func() error { return ann.Act(t.Context(), slot) }
		},
		"journalled": func(n *mixtest.Net) func() error {
			crashAt(n, "deliver")
			wantError(n.T, testkit.Must(n.Join("ann")).Act(t.Context(), slot), mixtest.ErrCrash, "")
			n.Stop("ann")
			return func() error { return errOf(n.Join("ann")) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			n := start.Copy(t)
			resume := prepare(n)
			cheat(n, wrong)
			wantQuiet(n, func() {
				check(t, resume())
				n.Serve()
				wantFault(t, errOf(testkit.Must(n.Querier("court")).Answer(t.Context(), id)), "bob", "deliver")
			})
			wantEqual(t, "ann's drafts", len(testkit.Must(os.ReadDir(n.State("ann", "outbox")))), 0)
			wantVotes(n, 2)
			wantEqual(t, "faults", n.Audit().Report().FaultCount, 1)
		})
	}
}

// A post that a server only adopted is checked at every start, as others check it.
func TestAnAdoptedFaultStaysAFault(t *testing.T) {
	n := mixtest.New(t)
	n.Submit(mixtest.Ballots(2))
	n.Close()
	advance(n, protocols.Mix, "shuffle")
	cheat(n, spoil(n, "ann"))
	n.Stop("ann")
	wantFault(t, testkit.Must(n.Join("ann")).Await(t.Context(), protocols.Mix), "ann", "shuffle")
	wantFault(t, errOf(n.Querier("court")), "ann", "shuffle")
}

// Among too many unfinished posts, even a right one takes no slot.
func TestAServerDoesNotRepeatAPostThatTookNoSlot(t *testing.T) {
	n := mixtest.New(t)
	for i := range 4 {
		large := wire.Draft{Slot: wire.Slot{Author: "ann", Instance: "x", Step: "y", Counter: uint64(i)}, Body: make([]byte, 2*wire.MaxMessage)}
		n.Board.Inject(n.Sign(large).Message(0))
	}
	sent := 0
	n.Append = func(post *wire.Sealed) error {
		if sent++; sent > 1 {
			t.Fatal("it was sent again")
		}
		return n.Store(post)
	}
	check(t, n.ServeOne("ann"))
	wantError(t, &n.Audit().Report().Faults[0], nil, "either the board or ann lies")
}

var byBooth = querier.Question{Kind: policy.TraceOut, Ask: everyRow, By: []string{"booth"}}

func wantLabelsToSucceed(n *mixtest.Net) {
	question, court := byBooth, testkit.Must(n.Querier("court"))
	question.Proof = protocols.ByLabel
	_, result, err := court.Trace(n.T.Context(), question)
	check(n.T, err)
	for j, record := range court.Lists().Outputs.Rows {
		if record[0] != "choice of v"+result.Answers[j] {
			n.T.Errorf("%q was traced to booth %s", record, result.Answers[j])
		}
	}
}

func TestAFailedPreparationSuggestsLabels(t *testing.T) {
	n := mixtest.New(t).Mix(mixtest.Ballots(2))
	id := ask(n, byBooth)
	advance(n, protocols.Preparation, "mask")
	cheat(n, spoil(n, "bob"))
	court := testkit.Must(n.Querier("court"))
	wantQuiet(n, func() {
		_, _, again := court.Trace(t.Context(), byBooth)
		for _, err := range []error{errOf(court.Answer(t.Context(), id)), again} {
			wantFault(t, err, "bob", "mask")
			wantError(t, err, nil, "ask again with --proof label")
		}
	})
	wantLabelsToSucceed(n)
}

// A lie about the masks passes every proof, but only package protocols can tell
// one. In its place, bob swaps two rows of its delivery, and the querier's
// journal is made to say that the proof held.
func TestAnAbortWithNoCulpritSuggestsLabels(t *testing.T) {
	n := mixtest.New(t).Mix(mixtest.Ballots(2))
	id := ask(n, byBooth)
	n.Append = func(post *wire.Sealed) error {
		if slot := post.Slot(); slot.Author == "bob" && slot.Step == "deliver" {
			return mixtest.ErrIdle
		}
		return n.Store(post)
	}
	before := n.Copy(t)
	wantError(t, errOf(testkit.Must(n.Querier("court")).Answer(t.Context(), id)), mixtest.ErrIdle, "waiting for bob")
	n.Append = nil
	n.Restore(before, "bob")
	testkit.Must(n.Join("bob", trustJournal))
	lie := spoil(n, "bob")
	fields := testkit.Must(wire.DecodeFields(lie.Body))
	point := len(fields[1]) / 4
	fields[1] = slices.Concat(fields[1][point:2*point], fields[1][:point], fields[1][2*point:])
	lie.Body = wire.EncodeFields(fields)
	cheat(n, lie)

	n.Stop("court")
	store := testkit.Must(testkit.Must(home.Open(n.Dir("court"), nil)).Lock(n.Manifest.ID()))
	_, running := testkit.Must(n.Join("bob")).Machine().Head()
	check(t, errors.Join(store.Note(home.Mark{}, running), store.Close()))

	err := errOf(testkit.Must(n.Querier("court")).Answer(t.Context(), id))
	wantError(t, err, protocols.ErrNoClassFits, "ask again with --proof label")
	if _, blamed := errors.AsType[*protocols.Fault](err); blamed || errors.Is(err, agent.ErrRefused) {
		t.Errorf("%v is a fault or a refusal", err)
	}
	wantLabelsToSucceed(n)
}
