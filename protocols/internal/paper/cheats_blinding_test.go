package paper

import (
	"fmt"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/wire"
)

func TestBlindingCheats(t *testing.T) {
	in, out, last := tracedIn.before(stepBlind, "s2"), tracedOut.before(stepBlind, "s2"), tracedIn.before(stepBlind, "s3")
	cheats := []cheat{
		{name: "a blinding that cancels the others', to open the bare signatures", at: last, check: unmet("column 1, half 0"),
			play: blindingWith(func(c *cheater, blinded []elgamal.List, _ *pedersen.Column) {
				bare, others := c.blinding().given()[0], c.blinding().products[0]
				blinded[0] = elgamal.List{curve.Div(bare[0], others[0]), curve.Div(bare[1], others[1])}
			})},
		{name: "factors that all servers chose to cancel", at: last, play: cancellingFactors, check: "a blinded signature is 1"},
		{name: "a commitment to other factors", at: in, check: unmet("commitment to b"),
			play: blindingWith(func(_ *cheater, _ []elgamal.List, b *pedersen.Column) {
				b.Commitment = randomColumn(len(b.Values)).Commitment
			})},
		{name: "T blinded with another b than S", at: out, check: unmet("column 2, half 0"),
			play: blindingWith(func(c *cheater, blinded []elgamal.List, b *pedersen.Column) {
				blinded[1] = c.blinding().given()[1].Exp(randomScalars(len(b.Values)))
			})},
		{name: "another's blinding and proof", at: in, play: signedBy("s3"), check: "blinding proof"},
		{name: "a second blinding", at: in, play: again, check: "slot taken", harmless: true},
	}
	for column, name := range []string{"S", "T"} {
		for half := range 2 {
			cheats = append(cheats, cheat{
				name: fmt.Sprintf("a factor slipped into %s[%d]", name, half), at: out, check: unmet(fmt.Sprintf("column %d, half %d", column+1, half)),
				play: blindingWith(func(_ *cheater, blinded []elgamal.List, _ *pedersen.Column) {
					blinded[column][half] = timesG(blinded[column][half])
				}),
			})
		}
	}
	runCheats(t, cheats)
}

// If the servers opened both blindings, the quotient would be the bare signature.
func TestACorrectedBlindingIsNeverOpened(t *testing.T) {
	t.Parallel()
	c := tracedIn.before(stepBlind, "s2").enter(t)
	slot := wire.Slot{Author: "s3", Instance: c.next.Slot.Instance, Step: stepBlind}
	underWay, err := c.parties["s3"].Make(slot)
	first := c.refused(blindingWith(func(_ *cheater, blinded []elgamal.List, _ *pedersen.Column) {
		blinded[0][1] = timesG(blinded[0][1])
	})(c), unmet("column 1, half 1"))
	if c.parties["s3"].Wanted(slot) {
		t.Error("s3 would still send its blinding")
	}
	c.honest(underWay, err) // had it gone out already, that is no fault
	second := c.refused(c.posting(c.honestFields(), nil), "slot taken")
	c.wantTheRestToFinish(first)
	for _, server := range []string{"s1", "s3"} {
		m := c.replay(c.roleOptions(server), c.log)
		if faults, due := m.Report().Faults, partyOn(m, server).Due(); len(faults) != 2 || faults[0] != first || faults[1] != second || len(due) > 0 {
			t.Errorf("%s finds %v, and has %v due", server, faults, due)
		}
	}
}

func (w *world) blinding() *blinding {
	if x, ok := w.protocol.(*traceIn); ok {
		return x.blinding
	}
	return w.protocol.(*traceOut).blinding
}

func randomColumn(n int) pedersen.Column {
	return pedersen.CommitColumn(randomScalars(n), randomScalar())
}

// blindingWith blinds honestly, and changes the result before it makes the proof.
func blindingWith(edit func(c *cheater, blinded []elgamal.List, b *pedersen.Column)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		factors := randomColumn(len(c.lastQuery().Asked))
		var blinded []elgamal.List
		var randomness [][]curve.Scalar
		for i, list := range c.blinding().given() {
			randomness = append(randomness, randomScalars(list.Len()))
			blinded = append(blinded, list.Exp(factors.Values).Rerandomise(c.machine.keys.elGamal, randomness[i]))
		}
		edit(c, blinded, &factors)
		fields := [][]byte{curve.EncodePoints(factors.Commitment)}
		for _, list := range blinded {
			fields = append(fields, list.Bytes())
		}
		return c.posting(c.turn.prove(c.blinding().blindingRelation(c.turn, blinded, factors, randomness), fields...))
	}
}

// cancellingFactors makes the first row's b zero. Every proof is true, so this
// shows only when the last share opens it.
func cancellingFactors(c *cheater) wire.Draft {
	b, instance := c.blinding(), c.next.Slot.Instance
	factors := randomScalars(len(c.lastQuery().Asked))
	factors[0].SetZero()
	for k, server := range []string{"s1", "s2"} {
		theirs, _ := drawFactors(c.parties[server].Seed.For(b.contexts[k]), len(factors))
		factors[0].Sub(&factors[0], &theirs[0])
	}
	c.honest(c.posting(b.postBlinding(c.turn, pedersen.CommitColumn(factors, randomScalar()))), nil)
	c.runWhere(func(slot wire.Slot) bool { return slot.Instance == instance && slot.Author != "s3" })
	draft, err := c.parties["s3"].Make(wire.Slot{Author: "s3", Instance: instance, Step: stepOpen})
	c.must(err)
	return draft
}
