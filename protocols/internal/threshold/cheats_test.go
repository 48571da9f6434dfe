package threshold

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
	"github.com/tracemix/tmix/wire"
)

// The catalogue of cheats. A server with the right signing key deviates, and
// proves its bad values as an honest one proves good ones. Package proof has a
// cheat for each equation; these show who is blamed, and that the others finish.

// A cheater is a server at its turn, with a machine of its own whose lists it can reach.
type cheater struct {
	*scheme
	engine.Turn
	w        *enginetest.World
	instance string
}

func cheaterIn(w *enginetest.World, name, instance string) *cheater {
	s := newScheme(w.Manifest(), engine.Options{Verified: w.Remembers})
	for _, message := range w.Log {
		s.Read(message)
	}
	return &cheater{s, enginetest.PartyOn(s.Machine, name).Turn(s.Instance(instance)), w, instance}
}

func (c *cheater) context() oracle.Transcript { return c.Context }

func (c *cheater) posting(fields [][]byte) wire.Draft {
	due := c.Instance(c.instance).Due()
	return c.Party.Draft(c.instance, due.Name, due.Basis(), fields...)
}

func (c *cheater) honestFields() [][]byte {
	fields, err := c.Instance(c.instance).Due().Make(c.Turn)
	c.w.Must(err)
	return fields
}

func (c *cheater) trace() *trace { return c.Query(c.instance).Trace.(*trace) }

// pair returns the lists in hand, once a shuffle has counted.
func (c *cheater) pair() proof.Pair {
	switch c.instance {
	case engine.Mix:
		return c.mix.pair
	case engine.Preparation:
		return c.preparation.pair
	default:
		return c.trace().pass.pair
	}
}

func (c *cheater) anothersShares() proof.Shares { return c.setup.Shares(c.w.Party("s1").Seed, 0) }

var inOrder = []int{0, 1, 2, 3, 4}

// shuffling picks rows of each list, and shuffles what it got.
func shuffling(first, second []int) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		given := c.pair()
		return c.posting(c.keys.Shuffle(c.context(), c.Party.Seed, proof.Pair{First: given.First.Pick(first), Second: given.Second.Pick(second)}))
	}
}

func relabelled(edit func(*cheater, *wire.Draft)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		draft := c.posting(c.honestFields())
		edit(c, &draft)
		return draft
	}
}

const unmet = "does not hold"

func TestCheatsInAPassStopNothing(t *testing.T) {
	t.Parallel()
	closed := newWorld(t, 3, 4, func(terms *wire.Terms) { terms.RecordBytes = 2 * wire.PieceBytes }).Fill(rows)
	doubled, swapped := []int{0, 0, 2, 3, 4}, []int{1, 0, 2, 3, 4}
	for _, cheat := range []struct {
		name, step string
		play       func(*cheater) wire.Draft
		check      string
	}{
		{"a row dropped", "shuffle-2", shuffling(inOrder[1:], inOrder[1:]), "malformed"},
		{"a row doubled", "shuffle-2", shuffling(doubled, doubled), unmet},
		{"a row doubled in its first ciphertext only", "shuffle-3", shuffling(doubled, inOrder), unmet},
		{"a row doubled in its second ciphertext only", "shuffle-2", shuffling(inOrder, doubled), unmet},
		{"rows swapped in their first ciphertext only", "shuffle-2", shuffling(swapped, inOrder), unmet},
		{"rows swapped in their second ciphertext only", "shuffle-3", shuffling(inOrder, swapped), unmet},
		{"another's shuffle", "shuffle-2", relabelled(func(c *cheater, d *wire.Draft) { d.Body = c.w.Make("s3", c.instance).Body }), unmet},
		{"a shuffle on another basis", "shuffle-1", relabelled(func(c *cheater, d *wire.Draft) { d.Basis = c.Manifest().ID() }), "wrong basis"},
		{"a shuffle too large", "shuffle-1", relabelled(func(_ *cheater, d *wire.Draft) { d.Body = make([]byte, 70<<10) }), "too large"},
		{"no CBOR", stepOpen, relabelled(func(_ *cheater, d *wire.Draft) { d.Body = []byte("junk") }), "malformed body"},
		{"a wrong share", stepOpen, func(c *cheater) wire.Draft {
			return c.posting(c.keys.Open(c.context(), c.Party.Seed, c.anothersShares(), c.pair().First))
		}, unmet},
		{"shares of other rows", stepOpen, func(c *cheater) wire.Draft {
			return c.posting(c.keys.Open(c.context(), c.Party.Seed, c.sharesOf(c.Turn), c.pair().First.Pick(swapped)))
		}, unmet},
		{"a wrong delivery", stepDeliver, func(c *cheater) wire.Draft {
			return c.posting(c.keys.Deliver(c.context(), c.Party.Seed, c.anothersShares(), c.trace().key, c.trace().asked))
		}, unmet},
		{"a delivery of other labels", stepDeliver, func(c *cheater) wire.Draft {
			return c.posting(c.keys.Deliver(c.context(), c.Party.Seed, c.sharesOf(c.Turn), c.trace().key, c.trace().asked.Pick([]int{1, 0, 2})))
		}, unmet},
	} {
		t.Run(cheat.name, func(t *testing.T) {
			t.Parallel()
			w, honest := closed.Fork(t), []string{"s1", "s2", "s3"}
			var faults []engine.Fault
			// It cheats in the mix, the preparation and the query.
			cheatThroughout := func() {
				for w.RunUntil(cheat.step, honest...); len(w.Waiting()) > 0; w.RunUntil(cheat.step, honest...) {
					before := w.Waiting()[0]
					fault := w.Refused(cheat.play(cheaterIn(w, "s4", before.Instance)), cheat.check)
					after := w.Status(before.Instance)
					if fault.Fatal || after.Step != before.Step || after.Needed != before.Needed || slices.Contains(after.Awaited, "s4") {
						t.Fatalf("after %v: %v", fault, after)
					}
					second := w.Party("s4").Draft(before.Instance, before.Step, w.Running(), nil)
					faults = append(faults, fault, w.Refused(second, "slot taken"))
					for w.Instance(before.Instance).Due() != nil && w.Status(before.Instance).Step == cheat.step {
						w.Honest(w.Make(w.Status(before.Instance).Awaited[0], before.Instance), nil)
					}
				}
			}
			cheatThroughout()
			query := w.Ask("court", traceOut)
			cheatThroughout()
			w.WantAnswer(query)
			if w.WantFaults(faults...); len(faults) == 0 || !w.Report().ResultVerified {
				t.Fatalf("the report is %+v", w.Report())
			}
		})
	}
}

func TestOneServerCannotShuffleTwice(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 3, 4).Fill(rows)
	w.Honest(w.Make("s4", engine.Mix), nil)
	w.Honest(w.Make("s1", engine.Mix), nil)
	c := cheaterIn(w, "s4", engine.Mix)
	fault := w.Refused(c.posting(c.honestFields()), `out of turn: the step due is "shuffle-3", by s2, s3`)
	w.Run("s1", "s2", "s3")
	w.Sources()
	// Nor is it late, once the step is complete.
	second := w.Refused(w.Party("s1").Draft(engine.Mix, "shuffle-3", w.Running()), "out of turn")
	w.WantFaults(fault, second)
}

func TestCheatsInTheKeysEndTheMixnet(t *testing.T) {
	t.Parallel()
	wantEnded := func(t *testing.T, w *enginetest.World, fault engine.Fault) {
		t.Helper()
		w.Run()
		w.WantFaults(fault)
		_, err := w.EncryptFor("north", enginetest.Ballots(0, 1))
		if w.WantError(err, "have not made their keys"); !fault.Fatal || w.Report().Phase != "stopped" {
			t.Errorf("after %v: %v", fault, w.Status(engine.Keys))
		}
	}
	for _, cheat := range []struct {
		name, step string
		play       func(*cheater) wire.Draft
		check      string
	}{
		{"a rogue key, whose logarithm is another's", stepCommit, func(c *cheater) wire.Draft {
			fields := c.honestFields()
			copy(fields[0], cheaterIn(c.w, "s1", engine.Keys).honestFields()[0][:32])
			return c.posting(fields)
		}, unmet},
		{"another's keys and proof", stepCommit, relabelled(func(c *cheater, d *wire.Draft) { d.Body = c.w.Make("s1", engine.Keys).Body }), unmet},
		{"a deal of the wrong shape", stepDeal, func(c *cheater) wire.Draft { return c.posting([][]byte{c.honestFields()[0][32:]}) }, "malformed"},
		{"a false complaint", stepConfirm, func(c *cheater) wire.Draft {
			return c.posting(c.setup.Complain(c.context(), c.Party.Seed, c.Server, 0))
		}, "false complaint"},
		{"a complaint under another key", stepConfirm, func(c *cheater) wire.Draft {
			return c.posting(c.setup.Complain(c.context(), c.w.Party("s2").Seed, c.Server, 0))
		}, unmet},
	} {
		t.Run(cheat.name, func(t *testing.T) {
			w := newWorld(t, 2, 3)
			w.RunUntil(cheat.step)
			wantEnded(t, w, w.Refused(cheat.play(cheaterIn(w, "s3", engine.Keys)), cheat.check))
		})
	}

	t.Run("a bad deal", func(t *testing.T) {
		w := newWorld(t, 2, 3)
		w.RunUntil(stepDeal)
		c := cheaterIn(w, "s3", engine.Keys)
		values := bytes.Clone(c.honestFields()[0])
		values[32] ^= 1 // the second value is that of s2
		deal := w.Honest(c.posting([][]byte{values}), nil)
		w.RunUntil(stepConfirm)
		w.Honest(w.Make("s1", engine.Keys), nil)
		fault := w.Post(w.Make("s2", engine.Keys)).Fault
		if fault == nil || fault.Author != "s3" || fault.Step != stepDeal || fault.Position != deal.Position || !strings.Contains(fault.Check, "complaint of s2") {
			t.Fatalf("%s: the fault is %v", enginetest.Unnoticed, fault)
		}
		if timeline := w.Report().Timeline; timeline[deal.Position-1].Outcome != "fault" || timeline[len(timeline)-1].Outcome != "accepted" {
			t.Errorf("the timeline is %v", timeline)
		}
		wantEnded(t, w, *fault)
	})
}

func TestBadRowsAreRejectedAlone(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3)
	w.Run()
	good := w.Encrypt("north", enginetest.Ballots(0, rows)...)
	fields, err := wire.DecodeFields(good[0])
	w.Must(err)
	ciphertext, rowProof := fields[2], fields[3]
	elsewhere := newWorld(t, 2, 3)
	elsewhere.Run()
	for reason, bad := range map[string][][]byte{
		unmet: {
			engine.EncodeRow("a copy with another id", []string{"0"}, ciphertext, rowProof),
			engine.EncodeRow("v0", []string{"another booth"}, ciphertext, rowProof),
			engine.EncodeRow("v0", []string{"0"}, slices.Concat(ciphertext[:32], ciphertext[:32]), rowProof),
			elsewhere.Encrypt("north", enginetest.Ballots(0, 1)...)[0],
		},
		"identity":             {engine.EncodeRow("v0", []string{"0"}, make([]byte, 64), rowProof)},
		"malformed ciphertext": {engine.EncodeRow("v0", []string{"0"}, ciphertext[:32], rowProof)},
		"too many fields":      {engine.EncodeRow("v0", []string{"0"}, append([][]byte{ciphertext, rowProof}, make([][]byte, 100)...)...)},
	} {
		for _, row := range w.Submit("south", bad...) {
			if !strings.Contains(row.Rejected, reason) {
				t.Errorf("%s: row %q is rejected for %q, not %q", enginetest.Unnoticed, row.ID, row.Rejected, reason)
			}
		}
	}
	w.Submit("north", good...)
	w.Close()
	w.Run()
	if w.WantFaults(); len(w.Sources()) != rows {
		t.Errorf("good rows fell: %v", w.Report().Rejected)
	}
}

func TestQueriersCheats(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	stolen, err := w.Party("court").Ask(traceIn)
	w.Must(err)
	stolen.Slot.Author = "press"
	faults := []engine.Fault{w.Refused(stolen, unmet)}
	for check, body := range map[string][]byte{"wrong key": wire.EncodeFields(proof.Reveal(oracle.NewSeed())), "malformed body": {0}} {
		q := w.Query(w.Ask("court", traceIn))
		w.Run()
		faults = append(faults, w.Refused(wire.Draft{Slot: wire.Slot{Author: "court", Instance: q.Name, Step: engine.StepReveal}, Basis: q.EndedOn, Body: body}, check))
		if w.WantAnswer(q.Name); q.Report.Revealed != nil {
			t.Errorf("the answer is revealed as %v", q.Report.Revealed)
		}
	}
	w.WantFaults(faults...)
}

// Only a forged proof could get this far, so the machine is told to take it on trust.
func TestLinksThatAreNoPermutationBlameNobody(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	query := w.Ask("court", traceIn)
	w.RunUntil("shuffle-2")
	forged := shuffling([]int{0, 0, 2, 3, 4}, inOrder)(cheaterIn(w, "s3", query))
	w.Options.Verified = func(wire.Hash) bool { return true }
	w.Honest(forged, nil)
	w.Honest(w.Make("s1", query), nil)
	fault := w.Post(w.Make("s2", query)).Fault
	report := w.Report()
	if fault == nil || fault.Author != "" || !fault.Fatal || report.FaultCount != 1 || report.Timeline[len(report.Timeline)-1].Outcome != "accepted" {
		t.Fatalf("%s: the fault is %v", enginetest.Unnoticed, fault)
	}
	w.WantError(fault, "nobody can be named")
	w.WantState(query, engine.Failed)
}

func TestAnOversizedRevealIsItsQueriersFault(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	q := w.Query(w.Ask("court", traceIn))
	w.Run()
	draft, err := w.Party("court").Reveal(q.Report.ID)
	w.Must(err)
	draft.Body = make([]byte, 70<<10)
	w.WantFaults(w.Refused(draft, "too large"))
}

// Package proof shows how these come about. No one post is wrong in either.
func TestWeakKeysAndUnreadableLabelsNameNobody(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	first, second := w.Ask("court", traceIn), w.Ask("court", countOut)
	w.Run()
	s := newScheme(w.Manifest(), engine.Options{Verified: w.Remembers})
	for _, message := range w.Log {
		s.Read(message)
	}
	key, err := w.Party("court").Reveal(w.Query(second).Report.ID)
	w.Must(err)
	fields, err := wire.DecodeFields(key.Body)
	w.Must(err)
	anothers, err := s.Query(second).Trace.(*trace).key.CheckReveal(fields)
	w.Must(err)
	if _, err := s.Query(first).Trace.(*trace).read(anothers); !errors.Is(err, engine.ErrNoClassFits) {
		t.Errorf("labels that open to no class give %v", err)
	}

	s.setup.Commits = nil // as if they had cancelled
	var blame engine.Blame
	if err := s.joinKeys(); !errors.As(err, &blame) || blame.Author != "" || !strings.Contains(blame.Err.Error(), "is the identity") {
		t.Errorf("a key that is the identity gives %v", err)
	}
}
