package agent_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/memboard"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func rejoin(n *mixtest.Net, name string) (*agent.Recovery, error) {
	return agent.Rejoin(n.T.Context(), n.Config(name), n.Log(name))
}

func wantRecovery(t *testing.T, n *mixtest.Net, name, want string) {
	t.Helper()
	recovery, err := rejoin(n, name)
	check(t, err)
	wantEqual(t, name+"'s recovery", fmt.Sprint(*recovery), want)
}

// loseIntake has north post two tables and sign off, and the organiser close,
// unseen by the servers. The board then keeps the first table alone.
func loseIntake(t *testing.T) (n *mixtest.Net, whole [][]byte) {
	n, rows := mixtest.New(t), mixtest.Ballots(3)
	n.Submit(rows[:2])
	kept := n.Board.Messages()
	n.Submit(rows[2:])
	n.Close()
	whole = n.Board.Messages()
	n.Show(kept)
	return n, whole
}

func TestRejoinPostsTheSameBytesAgain(t *testing.T) {
	t.Parallel()
	n, whole := loseIntake(t)
	wantError(t, errOf(n.Join("north")), agent.ErrHistory, "run tmix rejoin")
	wantError(t, errOf(rejoin(n, "ann")), agent.ErrRefused, "could be made to mix twice")

	crashAt(n, "rows")
	wantError(t, errOf(rejoin(n, "north")), mixtest.ErrCrash, "")
	wantRecovery(t, n, "north", "{[north/intake/rows/2 north/intake/sign-off/0] [] 0}")
	wantRecovery(t, n, "org", "{[org/intake/close/0] [] 0}")
	wantEqual(t, "the board", n.Board.Messages(), whole)
	wantQuiet(n, func() {
		wantRecovery(t, n, "north", "{[] [] 0}")
		wantEqual(t, "rows posted earlier", n.Submit(mixtest.Ballots(3)[2:]).Earlier, 1)
	})
}

func TestRejoinDropsWhatBuiltOnALostPost(t *testing.T) {
	t.Parallel()
	n, _ := loseIntake(t)
	wantRecovery(t, n, "org", "{[] [org/intake/close/0] 0}")
	// A home from before drafts were kept cannot send its rows again.
	check(t, os.RemoveAll(n.State("north", "sent")))
	wantRecovery(t, n, "north", "{[] [north/intake/rows/2 north/intake/sign-off/0] 0}")

	n.Mix(mixtest.Ballots(3)[2:])
	report := n.Audit().Report()
	wantEqual(t, "rows and faults", []int{report.Accepted, len(report.Faults)}, []int{3, 0})

	// A query that no server had seen keeps its id, and is spent once.
	mixed, court := n.Board.Messages(), testkit.Must(n.Querier("court"))
	id := testkit.Must(court.Ask(t.Context(), testkit.Must(court.Lists().Plan(byVote)).Request, nil))
	n.Show(mixed)
	wantRecovery(t, n, "court", "{[court/queries/ask/1] [] 0}")
	answer := testkit.Must(testkit.Must(n.Querier("court")).Answer(t.Context(), id))
	wantEqual(t, "queries", len(n.Audit().Report().Queries), 1)

	// The answer can be read from a copy while the home is in use, but not from a shorter one.
	revisit := func(messages [][]byte) (*querier.Result, error) {
		return testkit.Must(querier.Revisit(t.Context(), n.Config("court"), memboard.From(messages).Client())).Answer(t.Context(), id)
	}
	wantEqual(t, "the answer from a copy", testkit.Must(revisit(n.Board.Messages())), answer)
	wantError(t, errOf(revisit(mixed)), agent.ErrRefused, "it ends before that query")
}

func TestADroppedPostThatComesBackLocksNobodyOut(t *testing.T) {
	t.Parallel()
	n, lost := loseIntake(t)
	testkit.Must(rejoin(n, "org"))
	check(t, n.Do("org", func(a *agent.Agent) error { return a.CloseIntake(t.Context(), true) }))
	n.Show(n.Board.Messages(), lost[len(lost)-1:])
	check(t, errOf(n.Join("org")))
	if faults := n.Audit().Report().Faults; len(faults) != 1 || faults[0].Author != "org" || !faults[0].OrBoard {
		t.Errorf("the old close gets the faults %v", faults)
	}
}

func TestRejoinAfterTheClose(t *testing.T) {
	t.Parallel()
	n, _ := loseIntake(t)
	kept := n.Board.Messages()
	n.Show()
	wantError(t, errOf(rejoin(n, "north")), agent.ErrRefused, "lacks even the servers' keys")

	n.Show(kept)
	testkit.Must(rejoin(n, "org"))
	check(t, n.Do("org", func(a *agent.Agent) error { return a.CloseIntake(t.Context(), true) }))
	wantRecovery(t, n, "north", "{[north/intake/rows/2] [north/intake/sign-off/0] 1}")
	wantEqual(t, "faults", len(n.Audit().Report().Faults), 0)
}

func TestAcknowledgedPostIsSentAgain(t *testing.T) {
	t.Parallel()
	n := mixtest.New(t)
	n.Serve()
	n.Append = func(*wire.Sealed) error { n.Append = nil; return nil }
	wantEqual(t, "rows", len(n.Submit(mixtest.Ballots(2)).Rows), 2)
}

// At each of its posts, a server's mirror is on disk as far as its journal goes.
func TestMirrorIsNeverBehindTheJournal(t *testing.T) {
	t.Parallel()
	n, dir := mixtest.New(t), t.TempDir()
	mirror := testkit.Must(board.OpenMirror(dir, n.Manifest))
	defer mirror.Close()
	// Only what the index names is synced.
	synced := func() int { return int(testkit.Must(os.Stat(dir+"/index")).Size()-16) / 8 }
	checked := 0
	testkit.Must(n.Join("ann", func(config *agent.Config) {
		config.Mirror = mirror
		config.Observe = func(_ *protocols.Machine, verdict *protocols.Verdict) {
			if verdict.Verified { // so the journal has it
				wantEqual(t, "synced messages", synced(), verdict.Post.Position)
				checked++
			}
		}
	}))
	n.Mix(mixtest.Ballots(2))
	if checked < 3 {
		t.Fatalf("only %d posts were checked", checked)
	}

	// The keeper replays that copy, and then holds a board against it.
	whole := n.Board.Messages()
	n.StopAll()
	keep := func(messages [][]byte) (*agent.Keeper, []agent.MirrorState, error) {
		var states []agent.MirrorState
		k := testkit.Must(agent.NewKeeper(agent.Config{Manifest: n.Manifest, Mirror: mirror}, memboard.From(messages).Client()))
		err := k.Run(t.Context(), func(m *protocols.Machine) error {
			wantEqual(t, "the mix", m.Status(protocols.Mix).State, protocols.Done)
			if states = append(states, k.State()); len(states) == 2 {
				return mixtest.ErrIdle
			}
			return nil
		})
		return k, states, err
	}
	_, states, err := keep(slices.Concat(whole, [][]byte{[]byte("junk")}))
	wantError(t, err, mixtest.ErrIdle, "")
	wantEqual(t, "states", states, []agent.MirrorState{agent.MirrorCatchingUp, agent.MirrorLive})
	k, _, err := keep(whole)
	wantError(t, err, board.ErrRewritten, "kept as evidence")
	wantEqual(t, "state and length", []any{k.State(), mirror.Len()}, []any{agent.MirrorContradicted, len(whole) + 1})
}
