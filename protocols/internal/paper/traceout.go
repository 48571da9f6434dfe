package paper

import (
	"slices"

	"github.com/tracemix/tmix/crypto/bbs"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// traceOut is the paper's DB-RSM: the querier signs each input's commitment
// under the key of its class, and the servers show which key signed a
// commitment to an asked output's value.
type traceOut struct {
	q        *query
	list     elgamal.List // the encrypted signatures
	blinding *blinding
}

func newTraceOut(q *query) *traceOut {
	x := &traceOut{q: q}
	// T is blinded along with S, but never opened: with T̃, the querier could
	// try each input's c.
	x.blinding = newBlinding(q.m, func() []elgamal.List { return []elgamal.List{x.list, q.m.preparation.bases.Pick(q.Asked)} })
	return x
}

func (x *traceOut) steps() []*engine.Step {
	q := x.q
	return slices.Concat(
		[]*engine.Step{q.signStep(x.sign, x.checkSignatures)},
		q.m.elGamalShuffles(func() elgamal.List { return x.list }, &x.list, shuffle.Forward, q.Asked),
		x.blinding.steps(),
		[]*engine.Step{q.m.step(stepDeliver, x.deliver, x.checkDelivery, x.finish)},
	)
}

// blindedBases returns T̃.
func (x *traceOut) blindedBases() elgamal.List { return x.blinding.products[1] }

func (x *traceOut) sign(classKeys []curve.Scalar) []curve.Point {
	return bbs.Sign(classKeys, x.q.Classes, x.q.m.preparation.messages)
}

func (x *traceOut) checkSignatures(_ turn, in body) error {
	signatures := in.points("signatures", len(x.q.Classes))
	x.list = elgamal.Plain(signatures)
	return in.Check("signature check", func() error {
		return bbs.Verify(x.q.keys.classes, x.q.Classes, x.q.m.preparation.messages, signatures)
	})
}

func (x *traceOut) deliver(t turn) ([][]byte, error) {
	return x.postDelivery(t, t.party.secrets().a, x.q.m.preparation.sharesOfC(t, x.q.Asked))
}

// postDelivery posts EG_Y(T̃[0]^−a·S̃^−c; t) for each asked row.
func (x *traceOut) postDelivery(t turn, a curve.Scalar, shares []curve.Scalar) ([][]byte, error) {
	c := pedersen.CommitColumn(shares, t.seed.Stream("opening of c").Scalar())
	d := x.q.deliver(t, curve.Div(x.blindedBases().Share(negative(a)), curve.ExpEach(x.blinding.opened, shares)))
	return t.prove(x.deliveryRelation(t, d, a, c), curve.EncodePoints(c.Commitment), d.list.Bytes())
}

func (x *traceOut) deliveryRelation(t turn, d delivery, keyShare curve.Scalar, shares pedersen.Column) *sigma.Relation {
	r := t.relation("trace out delivery")
	a, c := x.q.m.keys.declareShare(r, t, keyShare), r.Committed("c", len(x.q.Asked), shares)
	x.q.declare(r, d, sigma.Pows(x.blindedBases()[0], a).Inverse(), sigma.Pows(x.blinding.opened, c).Inverse())
	return r
}

func (x *traceOut) checkDelivery(t turn, in body) error {
	c := pedersen.Column{Commitment: in.point("commitment to c")}
	d := delivery{list: in.elGamal("delivery", len(x.q.Asked))}
	return x.q.accept(in, d, func() *sigma.Relation { return x.deliveryRelation(t, d, curve.Scalar{}, c) })
}

func (x *traceOut) finish() error {
	x.list, x.blinding.products[1][0] = elgamal.List{}, nil
	return nil
}

// decode finds S̃^x_ℓ, which is T̃[1]·S̃^−c̃ times the decrypted deliveries.
func (x *traceOut) decode(plain []curve.Point, classKeys []curve.Scalar) (*engine.Answer, error) {
	q, signatures := x.q, x.blinding.opened
	public := curve.Div(x.blindedBases()[1], curve.ExpEach(signatures, pick(q.m.preparation.c, q.Asked)))
	return q.matchClasses(signatures, curve.Mul(public, plain), classKeys)
}

func negative(s curve.Scalar) curve.Scalar { return *s.Neg(&s) }
