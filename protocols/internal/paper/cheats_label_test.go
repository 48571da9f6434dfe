package paper

import (
	"reflect"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/wire"
)

func TestLabelCheats(t *testing.T) {
	deliver := labelled.before(stepDeliver, "s2")
	runCheats(t, []cheat{
		{name: "a true shuffle of other labels", at: labelled.before(stepShuffle, "s3"), check: "shuffle proof", play: func(c *cheater) wire.Draft {
			given, d, _ := c.inHand()
			defer func(labels elgamal.List) { *given = labels }(*given)
			*given = elgamal.Plain(timesG(given[1]))
			return c.shuffle(d, d, func(l elgamal.List) elgamal.List { return l })
		}},
		{name: "a label raised on the way", at: labelled.before(stepShuffle, "s2"), check: unmet("column 1, half 1"),
			play: shuffling(func(l elgamal.List) elgamal.List { return elgamal.List{l[0], timesG(l[1])} })},
		{name: "labels shuffled the wrong way", at: labelled.before(stepShuffle, "s2"), play: theWrongWay(false), check: unmet("column 1, half 0")},
		{name: "labels shuffled the wrong way, with a true proof of that", at: counted.before(stepShuffle, "s2"), play: theWrongWay(true), check: unmet("weighted W")},
		{name: "another permutation than in the mix", at: counted.before(stepShuffle, "s2"), play: byAnotherPermutation, check: unmet("weighted W")},

		{name: "a delivery that raises a label", at: deliver, check: unmet("delivery, half 1"), play: func(c *cheater) wire.Draft {
			return c.deliveringLabels(c.protocol.(*labelling).asked(), c.secrets().a, shiftHalf(1))
		}},
		{name: "a delivery under another key", at: deliver, check: unmet("key share"), play: func(c *cheater) wire.Draft {
			return c.deliveringLabels(c.protocol.(*labelling).asked(), randomScalar(), func(*delivery) {})
		}},
		{name: "a count over other rows", at: counted.before(stepDeliver, "s1"), check: unmet("delivery, half 1"), play: func(c *cheater) wire.Draft {
			return c.deliveringLabels(c.protocol.(*labelling).list.Pick([]int{0, 1}).Product(), c.secrets().a, func(*delivery) {})
		}},
		{name: "a count delivered row by row", at: counted.before(stepDeliver, "s1"), check: "malformed delivery: it has 576 bytes, not 192",
			play: editing(0, func(c *cheater, _ []byte) []byte { return c.protocol.(*labelling).list.Bytes() })},
	})
}

func (c *cheater) deliveringLabels(list elgamal.List, a curve.Scalar, edit func(*delivery)) wire.Draft {
	x := c.protocol.(*labelling)
	d := x.q.deliver(c.turn, list.Share(negative(a)))
	edit(&d)
	return c.posting(c.turn.prove(x.deliveryRelation(c.turn, d, a), d.list.Bytes()))
}

func TestRevealCheats(t *testing.T) {
	const notAllowed = "only its querier reveals an answer, and only a finished one by label"
	at := revealed.before(stepReveal, "court")
	runCheats(t, []cheat{
		{name: "a wrong key", at: at, check: "wrong key", harmless: true,
			play: editing(0, func(*cheater, []byte) []byte { return curve.EncodeScalars(randomScalar()) })},
		{name: "a key that is not below q", at: at, check: "malformed key: scalar 1 is not canonical", harmless: true,
			play: editing(0, func(_ *cheater, key []byte) []byte { key[0] = 0xff; return key })},
		{name: "the right key from another querier", at: at, play: signedBy("press"), check: notAllowed, harmless: true},
		{name: "a key that does not vouch for the deliveries", at: at, check: notAllowed, harmless: true,
			play: relabelled(func(c *cheater, d *wire.Draft) { d.Basis = c.machine.Instance(Mix).EndedOn })},
		{name: "a key to the mix", at: at, check: notAllowed, harmless: true,
			play: relabelled(func(_ *cheater, d *wire.Draft) { d.Slot.Instance = Mix })},
		{name: "the key of a query by signature", at: tracedIn.end(), play: revealing, check: notAllowed, harmless: true},
		{name: "the key before the last delivery", at: labelled.before(stepDeliver, "s3"), play: revealing, check: notAllowed, harmless: true},
		{name: "a second key", at: revealed.end(), check: "slot taken", harmless: true, play: func(c *cheater) wire.Draft {
			return c.parties["court"].Draft(c.lastQuery().Name, stepReveal, c.running(), curve.EncodeScalars(randomScalar()))
		}},
	})
}

// revealing posts the true key of the latest query, whatever its kind and state.
func revealing(c *cheater) wire.Draft {
	q, court := c.lastQuery(), c.parties["court"]
	return court.Draft(q.Name, stepReveal, c.running(), curve.EncodeScalars(drawQuerySecrets(c.parties["court"].Seed.For(q.Context), q.Request).answer))
}

func TestAFailedQueryHasNoAnswerToReveal(t *testing.T) {
	t.Parallel()
	c := labelled.before(stepDeliver, "s3").enter(t)
	c.refused(c.deliveringLabels(c.protocol.(*labelling).asked(), c.secrets().a, shiftHalf(1)), "delivery proof")
	c.refused(revealing(c), "only a finished one")
}

func TestOnlyARevealedAnswerIsPublic(t *testing.T) {
	t.Parallel()
	for _, scene := range []scene{labelled, counted} {
		w := scene.fork(t)
		q := w.lastQuery()
		if got := w.machine.Report().Queries[1].Revealed; got != nil {
			t.Fatalf("the report holds the answer %v", got)
		}
		w.honest(w.parties["court"].Reveal(q.Report.ID))
		got := w.replay(Options{Verified: w.remembers}, w.log).Report().Queries[1].Revealed
		if want := w.plainAnswer(q.Request); !reflect.DeepEqual(got, want) {
			t.Errorf("the auditor reads the %s as %v, not %v", q.Proof, got, want)
		}
	}
}
