package paper

import (
	"slices"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// traceIn is the paper's DB-SM: the querier signs each output under the key of
// its class, and the servers show which key signed an asked input's value.
type traceIn struct {
	q        *query
	list     elgamal.List // the encrypted signatures
	blinding *blinding
}

func newTraceIn(q *query) *traceIn {
	x := &traceIn{q: q}
	x.blinding = newBlinding(q.m, func() []elgamal.List { return []elgamal.List{x.list} })
	return x
}

func (x *traceIn) steps() []*engine.Step {
	q := x.q
	return slices.Concat(
		[]*engine.Step{q.signStep(x.sign, x.checkSignatures)},
		q.m.elGamalShuffles(func() elgamal.List { return x.list }, &x.list, shuffle.Backward, q.Asked),
		x.blinding.steps(),
		[]*engine.Step{q.m.step(stepDeliver, x.deliver, x.checkDelivery, x.finish)},
	)
}

func (x *traceIn) sign(classKeys []curve.Scalar) []curve.Point {
	return bb.Sign(classKeys, x.q.Classes, x.q.m.mix.values)
}

func (x *traceIn) checkSignatures(_ turn, in body) error {
	signatures := in.points("signatures", len(x.q.Classes))
	x.list = elgamal.Plain(signatures)
	return in.Check("signature check", func() error { return bb.Verify(x.q.keys.classes, x.q.Classes, x.q.m.mix.values, signatures) })
}

func (x *traceIn) deliver(t turn) ([][]byte, error) {
	v, r := splitShares(t.party.sharesOf(t.server, pick(x.q.m.InputRows, x.q.Asked)))
	return x.postDelivery(t, x.blinding.factors(t), v, r)
}

// postDelivery posts EG_Y(g^b·σ̃^−v; t) for each asked row.
func (x *traceIn) postDelivery(t turn, b pedersen.Column, values, openings []curve.Scalar) ([][]byte, error) {
	v := pedersen.CommitColumn(values, t.seed.Stream("opening of v").Scalar())
	d := x.q.deliver(t, curve.Div(curve.G().ExpEach(b.Values), curve.ExpEach(x.blinding.opened, values)))
	return t.prove(x.deliveryRelation(t, d, b, v, openings), curve.EncodePoints(v.Commitment), d.list.Bytes())
}

func (x *traceIn) deliveryRelation(t turn, d delivery, factors, values pedersen.Column, openings []curve.Scalar) *sigma.Relation {
	n, gammas := len(x.q.Asked), pointsOf(pick(x.q.m.InputRows, x.q.Asked), t.server)
	r := t.relation("trace in delivery")
	b, v, opening := r.Committed("b", n, factors), r.Committed("v", n, values), r.Folded("r", openings)
	r.Rows("gamma", gammas, sigma.Pow(curve.G(), v), sigma.Pow(curve.H(), opening))
	x.q.declare(r, d, sigma.Pow(curve.G(), b), sigma.Pows(x.blinding.opened, v).Inverse())
	return r
}

func (x *traceIn) checkDelivery(t turn, in body) error {
	b := pedersen.Column{Commitment: x.blinding.commitments[t.server]}
	v := pedersen.Column{Commitment: in.point("commitment to v")}
	d := delivery{list: in.elGamal("delivery", len(x.q.Asked))}
	return x.q.accept(in, d, func() *sigma.Relation { return x.deliveryRelation(t, d, b, v, nil) })
}

func (x *traceIn) finish() error {
	x.list = elgamal.List{}
	return nil
}

// decode takes the decrypted deliveries for σ̃^x_ℓ.
func (x *traceIn) decode(plain []curve.Point, classKeys []curve.Scalar) (*engine.Answer, error) {
	return x.q.matchClasses(x.blinding.opened, plain, classKeys)
}
