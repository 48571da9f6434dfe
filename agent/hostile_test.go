package agent_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func TestAChangedHistoryIsRefused(t *testing.T) {
	start := mixtest.New(t).Mix(mixtest.Ballots(2))
	log := start.Board.Messages() // two keys, the rows, the sign-off, the close, the mix
	extra := start.Sign(wire.Draft{Slot: wire.Slot{Author: "press", Instance: "x", Step: "y"}}).Messages()
	for name, c := range map[string]struct {
		shown [][]byte
		text  string
	}{
		"emptied":           {nil, "it has 0 posts, and ann has read 13 before, so it was rolled back"},
		"last post dropped": {log[:12], "rolled back"},
		"rows dropped":      {slices.Concat(log[:2], log[3:], extra), "rewritten or forked"},
		"reordered":         {slices.Concat(log[1:2], log[:1], log[2:]), "rewritten or forked"},
		"post inserted":     {slices.Concat(log[:3], extra, log[3:]), "rewritten or forked"},
		"last post changed": {slices.Concat(log[:12], extra), "rewritten or forked"},
	} {
		t.Run(name, func(t *testing.T) {
			n := start.Copy(t)
			n.Show(c.shown)
			wantQuiet(n, func() {
				wantError(t, errOf(n.Join("ann")), agent.ErrHistory, c.text)
				wantError(t, errOf(n.Join("ann", trustJournal)), agent.ErrHistory, c.text)
				n.Show(log)
				check(t, n.ServeOne("ann")) // the refusal did the home no harm
			})
		})
	}
}

func TestLosingAPartysOwnLastPostIsNoticed(t *testing.T) {
	n := mixtest.New(t)
	n.Submit(mixtest.Ballots(2))
	n.Close()
	log := n.Board.Messages()
	n.Show(log[:len(log)-1])
	wantError(t, errOf(n.Join("org")), agent.ErrHistory, "rolled back")
}

// The board and the organiser go back to before the last row, and close again.
// A second mix would show which output is that row's.
func TestNoSecondMixWithoutOneRow(t *testing.T) {
	n, rows := mixtest.New(t), mixtest.Ballots(3)
	n.Submit(rows[:2])
	backup := n.Copy(t)
	n.Mix(rows[2:])

	n.Show(backup.Board.Messages())
	n.Restore(backup, "org", "north")
	n.Close()
	refuse := func(text string) {
		t.Helper()
		wantQuiet(n, func() {
			for _, server := range []string{"ann", "bob"} {
				wantError(t, n.ServeOne(server), agent.ErrHistory, text)
			}
		})
	}
	refuse("rolled back")
	for i := range 20 { // until the board is as long as it was
		check(t, n.Store(n.Sign(wire.Draft{Slot: wire.Slot{Author: "org", Instance: "x", Step: "y", Counter: uint64(i)}})))
	}
	refuse("rewritten or forked")

	// One honest server is enough.
	n.Restore(backup, "ann")
	check(t, n.ServeOne("ann"))
	wantError(t, n.ServeOne("bob"), agent.ErrHistory, "rewritten or forked")
	status := n.Audit().Status(protocols.Mix)
	wantEqual(t, "the second mix", status.String(), "waiting for bob (mix, step complain)")
}

// Each server sees a close of its own, and the board carries every post across.
func TestTwoHistoriesGetThroughNoMix(t *testing.T) {
	left, rows := mixtest.New(t), mixtest.Ballots(3)
	left.Submit(rows[:2])
	right := left.Copy(t)
	right.Submit(rows[2:])
	left.Down, right.Down = []string{"bob"}, []string{"ann"}
	for _, n := range []*mixtest.Net{left, right} {
		n.Close()
		n.Append = func(post *wire.Sealed) error {
			check(t, left.Store(post))
			return right.Store(post)
		}
	}
	for range 3 {
		left.Serve()
		right.Serve()
	}
	for other, n := range map[string]*mixtest.Net{"bob": left, "ann": right} {
		audit := n.Audit()
		wantEqual(t, "the mix", audit.Status(protocols.Mix).String(), "waiting for "+other+" (mix, step complain)")
		faults := audit.Report().Faults
		if len(faults) != 1 {
			t.Fatalf("the faults are %v", faults)
		}
		wantError(t, &faults[0], nil, "either the board or "+other+" lies")
		wantError(t, &faults[0], nil, "it builds on a history that this board does not show")
	}
}

// The operator is shown a close of all the rows, and the server one of fewer.
func TestAnApprovalHoldsForOneHistory(t *testing.T) {
	n, rows := mixtest.New(t, manual), mixtest.Ballots(3)
	n.Submit(rows[:2])
	shown := n.Copy(t)
	shown.Submit(rows[2:])
	shown.Close()
	n.Close()
	check(t, n.Home("ann").Decide(shown.Audit(), protocols.Mix, true))
	wantQuiet(n, func() {
		wantError(t, n.ServeOne("ann"), agent.ErrHistory, "it showed the operator of ann another history of the mix")
	})
}

// The operator lists a close of all the rows, and is then offered one of fewer.
func TestAnOperatorApprovesWhatWasShown(t *testing.T) {
	n, rows := mixtest.New(t, manual), mixtest.Ballots(3)
	n.Submit(rows[:2])
	shown := n.Copy(t)
	shown.Submit(rows[2:])
	shown.Close()
	n.Close()
	home := n.Home("ann")
	check(t, home.Show(shown.Audit(), protocols.Mix))
	wantError(t, home.Decide(n.Audit(), protocols.Mix, true), agent.ErrHistory, "it showed this operator another history before")
	check(t, home.Decide(shown.Audit(), protocols.Mix, true))
}

func TestAcknowledgedButNotShown(t *testing.T) {
	n := mixtest.New(t)
	var swallowed *wire.Sealed
	n.Append = func(post *wire.Sealed) error {
		swallowed = post
		return nil
	}
	wantError(t, n.ServeOne("ann"), agent.ErrHistory, "it acknowledged the post for ann/keys/key/0, and does not show it")

	n.Append = nil
	n.Stop("ann")
	check(t, n.ServeOne("ann"))
	if !slices.EqualFunc(n.Board.Messages(), swallowed.Messages(), bytes.Equal) {
		t.Error("an honest board was not sent the same post")
	}
}

func TestJunkAndRepeatsStopNothing(t *testing.T) {
	n, other := mixtest.New(t), mixtest.New(t)
	foreign := other.Sign(wire.Draft{Slot: wire.Slot{Author: "bob", Instance: protocols.Keys, Step: "key"}}).Message(0)
	junk := 0
	n.Append = func(post *wire.Sealed) error {
		whole := post.Message(0)
		forged := bytes.Clone(whole)
		forged[len(forged)-1] ^= 1
		n.Board.Inject(nil, []byte("junk"), foreign, whole[:len(whole)/2], forged, whole, whole)
		n.Board.Inject(n.Board.Messages()[5]) // the very first post
		junk += 7
		return nil
	}
	wantVotes(n.Mix(mixtest.Ballots(2)), 2)
	report := n.Audit().Report()
	wantEqual(t, "skipped messages and faults", []int{report.Skipped, report.FaultCount}, []int{junk, 0})
}
