package paper

import (
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

func TestComplaintCheats(t *testing.T) {
	at := mixed.before(stepComplain, "s2")
	runCheats(t, []cheat{
		{name: "a false complaint", at: at, play: complaining(0), check: `false complaint: the share of row "v0" is good`},
		{name: "a false complaint after a true one", at: at, play: complaining(badShareRow, 4), check: `false complaint: the share of row "v2" is good`},
		{name: "a complaint about another server's bad share", at: mixed.before(stepComplain, "s1"), play: complaining(badShareRow), check: "false complaint"},
		{name: "a good share opened with another key", at: at, check: unmet("key"), play: func(c *cheater) wire.Draft {
			d := randomScalar()
			return c.framing(curve.ExpAll(c.machine.ephemerals(c.machine.Entries()[:1]), d), d)
		}},
		{name: "a good share opened with a made-up value", at: at, check: unmet("shared values"), play: func(c *cheater) wire.Draft {
			return c.framing([]curve.Point{curve.G().Point()}, c.secrets().d)
		}},
		{name: "a complaint about a rejected row", at: at, play: complaining(rejectedRow), check: "complaint about a row that does not count: submitted row 3"},
		{name: "a complaint about no row", at: at, check: "complaint about a row that does not count: submitted row 7",
			play: editing(0, func(*cheater, []byte) []byte { return engine.EncodeNumbers(4, 6) })},
		{name: "one complaint twice", at: at, play: complaining(badShareRow, badShareRow), check: "number 2 does not ascend"},
		{name: "half a row number", at: at, check: "its length is no multiple of 4",
			play: editing(0, func(_ *cheater, rows []byte) []byte { return rows[2:] })},
	})
}

func complaining(rows ...int) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		// A machine holds no R for a rejected row, so the cheater borrows one.
		c.machine.Entries()[rejectedRow].Parts = c.machine.Entries()[0].Parts
		return c.posting(c.machine.mix.postComplaints(c.turn, rows))
	}
}

// framing complains of the first row, whose share is good, by opening it wrongly.
func (c *cheater) framing(shared []curve.Point, d curve.Scalar) wire.Draft {
	relation := c.machine.mix.complaintRelation(c.turn, c.machine.Entries()[:1], shared, d)
	return c.posting(c.turn.prove(relation, engine.EncodeNumbers(4, 0), curve.EncodePoints(shared...)))
}

func TestIntakeCheats(t *testing.T) {
	rows, signOff, closing := mixed.before(stepRows, "south"), mixed.before(stepSignOff, "north"), mixed.before(stepClose, "organiser")
	afterClose := mixed.before(stepComplain, "s1")
	runCheats(t, []cheat{
		{name: "rows before the keys", at: keyed.before(stepKey, "s3"), check: "does not build on the servers' keys", harmless: true,
			play: func(c *cheater) wire.Draft { return c.parties["north"].Draft(Intake, stepRows, c.running(), nil) }},
		{name: "rows that do not vouch for the keys", at: rows, check: "does not build on the servers' keys", harmless: true,
			play: relabelled(func(c *cheater, d *wire.Draft) { d.Basis = c.posts[1].Post.Running })},
		{name: "rows from a server", at: rows, play: signedBy("s1"), check: "wrong role", harmless: true},
		{name: "rows in a slot used before", at: rows, play: signedBy("north"), check: "slot taken", harmless: true},
		{name: "a submission of no rows", at: rows, check: "a submission holds 1 to 2048 rows, not 0", harmless: true,
			play: func(c *cheater) wire.Draft { return c.posting(nil, nil) }},
		{name: "a submission that is no list", at: rows, check: "malformed body", harmless: true,
			play: relabelled(func(_ *cheater, d *wire.Draft) { d.Body = []byte("junk") })},
		{name: "rows after the sign-off", at: closing, check: "its author has signed off", harmless: true, play: func(c *cheater) wire.Draft {
			draft, _, err := c.parties["north"].Submit([][]byte{c.newSender("extra").send()})
			c.must(err)
			return draft
		}},
		{name: "a sign-off on other rows", at: signOff, play: signedBy("south"), check: "wrong digest", harmless: true},
		{name: "a sign-off with more to say", at: signOff, check: "too many fields", harmless: true,
			play: func(c *cheater) wire.Draft { return c.posting(append(c.honestFields(), nil), nil) }},
		{name: "a step that intake does not have", at: signOff, check: "intake has no such step", harmless: true,
			play: relabelled(func(_ *cheater, d *wire.Draft) { d.Slot.Author, d.Slot.Step = "s1", stepShuffle })},

		{name: "a close by a submitter", at: closing, play: signedBy("north"), check: "wrong role", harmless: true},
		{name: "a close by a server", at: closing, play: signedBy("s1"), check: "wrong role", harmless: true},
		{name: "a second close", at: afterClose, play: closingAgain(0), check: "slot taken", harmless: true},
		{name: "a second close, under another counter", at: afterClose, play: closingAgain(1), check: "this step takes no counter", harmless: true},
		{name: "a close that names one place and builds on another", at: closing, check: "wrong position",
			play: editing(0, func(*cheater, []byte) []byte { return engine.EncodeNumbers(8, 4) })},
		{name: "a close with more to say", at: closing, check: "too many fields",
			play: func(c *cheater) wire.Draft { return c.posting(append(c.honestFields(), nil), nil) }},
	})
}

func closingAgain(counter uint64) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		draft, err := c.parties["organiser"].Close()
		c.must(err)
		draft.Slot.Counter = counter
		return draft
	}
}

// These are nobody's provable fault, but they shrink the crowd.
func TestCheatsThatWaitForTheOperators(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		name, concern string
		play          func(w *world)
	}{
		{"a close before a sign-off", "south had not signed off", func(w *world) {
			w.honest(w.parties["north"].SignOff())
			w.honest(w.parties["organiser"].Close())
			w.honest(w.parties["south"].SignOff())
		}},
		{"a close dated back to before a sign-off", "south had not signed off", func(w *world) {
			w.honest(w.parties["north"].SignOff())
			early, err := w.parties["organiser"].Close()
			w.submit("south", w.newSender("left out").send())
			w.honest(w.parties["south"].SignOff())
			w.honest(early, err)
		}},
		{"a submitter who takes another's ids", "2 of south's rows lost their ids to different rows from north", func(w *world) {
			w.submit("south", w.encrypt(ballots(2)...)...)
			w.close()
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			w := keyed.fork(t)
			w.submit("north", w.encrypt(ballots(2)...)...)
			test.play(w)
			for _, server := range w.machine.Servers {
				m := w.replay(w.roleOptions(server), w.log)
				party, concerns := partyOn(m, server), m.Report().Concerns
				if len(concerns) != 1 || !strings.Contains(concerns[0], test.concern) {
					t.Fatalf("%s has the concerns %q, want %q", server, concerns, test.concern)
				}
				if len(party.Due()) > 0 || !slices.Equal(party.Undecided(), []string{Mix}) {
					t.Fatalf("%s does not wait for its operator: %v is due", server, party.Due())
				}
			}

			denied := w.fork(t, len(w.log))
			denied.honest(denied.parties["s1"].Decide(Mix, true))
			denied.honest(denied.parties["s2"].Decide(Mix, false))
			denied.wantState(Mix, Denied)

			w.mix(nil)
			w.wantOutputs(ballots(2))
		})
	}
}

func TestRepeatedIDsThatShrinkNoCrowdNeedNoApproval(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	rows := w.encrypt(ballots(2)...)
	w.submit("north", rows[0], rows[1], w.newSender("v0").send()) // its own id again
	w.submit("south", rows[1])                                    // the very same row
	w.close()
	w.run()
	w.wantOutputs(ballots(2))
}
