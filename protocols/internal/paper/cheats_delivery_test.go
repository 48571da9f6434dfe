package paper

import (
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/wire"
)

func TestDeliveryCheats(t *testing.T) {
	in, out := tracedIn.before(stepDeliver, "s2"), tracedOut.before(stepDeliver, "s2")
	runCheats(t, []cheat{
		{name: "a trace in from another row's shares", at: in, check: unmet("gamma"), play: deliveringIn(func(s *inSecrets) {
			s.v.Values[0], s.r[0] = s.v.Values[1], s.r[1]
			s.v = pedersen.CommitColumn(s.v.Values, s.v.Opening)
		}, nil)},
		{name: "a trace in from another b", at: in, check: unmet("commitment to b"),
			play: deliveringIn(func(s *inSecrets) { s.b.Values[0] = randomScalar() }, nil)},
		{name: "a trace in with v left open", at: in, check: unmet("commitment to v"),
			play: deliveringIn(func(s *inSecrets) { s.v.Commitment = curve.G().Point() }, nil)},
		{name: "a trace in that the querier cannot decrypt", at: in, play: deliveringIn(nil, shiftHalf(0)), check: unmet("delivery, half 0")},
		{name: "a trace in with a factor slipped in", at: in, play: deliveringIn(nil, shiftHalf(1)), check: unmet("delivery, half 1")},

		{name: "a trace out under another key", at: out, check: unmet("key share"),
			play: deliveringOut(func(a *curve.Scalar, _ *pedersen.Column) { *a = randomScalar() }, nil)},
		{name: "a trace out from other shares than it commits to", at: out, check: unmet("commitment to c"),
			play: deliveringOut(func(_ *curve.Scalar, c *pedersen.Column) { c.Values[0] = randomScalar() }, nil)},
		{name: "a trace out that the querier cannot decrypt", at: out, play: deliveringOut(nil, shiftHalf(0)), check: unmet("delivery, half 0")},
		{name: "a trace out with a factor slipped in", at: out, play: deliveringOut(nil, shiftHalf(1)), check: unmet("delivery, half 1")},

		{name: "a second delivery", at: in, play: again, check: "slot taken", harmless: true},
		{name: "a step after the end", at: tracedIn.end(), check: "the instance has ended (done)", harmless: true, play: func(c *cheater) wire.Draft {
			return c.parties["s1"].Draft(c.lastQuery().Name, stepDecrypt, c.running())
		}},
	})
}

func shiftHalf(half int) func(*delivery) {
	return func(d *delivery) { d.list[half] = timesG(d.list[half]) }
}

type inSecrets struct {
	b, v pedersen.Column
	r    []curve.Scalar
}

// deliveringIn changes a server's secrets, or the delivery that it makes of them.
func deliveringIn(before func(*inSecrets), after func(*delivery)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		x, t := c.protocol.(*traceIn), c.turn
		v, r := splitShares(t.party.sharesOf(t.server, pick(c.machine.InputRows, x.q.Asked)))
		s := inSecrets{x.blinding.factors(t), pedersen.CommitColumn(v, randomScalar()), r}
		if before != nil {
			before(&s)
		}
		d := x.q.deliver(t, curve.Div(curve.G().ExpEach(s.b.Values), curve.ExpEach(x.blinding.opened, s.v.Values)))
		if after != nil {
			after(&d)
		}
		return c.posting(t.prove(x.deliveryRelation(t, d, s.b, s.v, s.r), curve.EncodePoints(s.v.Commitment), d.list.Bytes()))
	}
}

// deliveringOut does the same in a trace out.
func deliveringOut(before func(a *curve.Scalar, c *pedersen.Column), after func(*delivery)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		x, t := c.protocol.(*traceOut), c.turn
		a, shares := c.secrets().a, pedersen.CommitColumn(c.machine.preparation.sharesOfC(t, x.q.Asked), randomScalar())
		if before != nil {
			before(&a, &shares)
		}
		d := x.q.deliver(t, curve.Div(x.blindedBases().Share(negative(a)), curve.ExpEach(x.blinding.opened, shares.Values)))
		if after != nil {
			after(&d)
		}
		return c.posting(t.prove(x.deliveryRelation(t, d, a, shares), curve.EncodePoints(shares.Commitment), d.list.Bytes()))
	}
}
