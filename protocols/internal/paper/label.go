package paper

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
)

// labelling answers either kind of query by shuffling each row's class, as
// g^ℓ, to the asked side.
type labelling struct {
	q    *query
	list elgamal.List // empty until the first shuffle, so that a query that waits holds none
}

// given returns the list in hand, which starts as the plain labels.
func (x *labelling) given() elgamal.List {
	if x.list.Len() > 0 {
		return x.list
	}
	powers, labels := powersOfG(engine.ClassCount(x.q.Request)), make([]curve.Point, len(x.q.Classes))
	for i, class := range x.q.Classes {
		labels[i] = powers[class]
	}
	return elgamal.Plain(labels)
}

// powersOfG returns g⁰, …, gⁿ⁻¹.
func powersOfG(n int) []curve.Point {
	exponents := make([]curve.Scalar, n)
	for i := range exponents {
		exponents[i].SetUint64(uint64(i))
	}
	return curve.G().ExpEach(exponents)
}

func (x *labelling) steps() []*engine.Step {
	direction := shuffle.Forward
	if x.q.Kind == policy.TraceIn {
		direction = shuffle.Backward
	}
	return append(
		x.q.m.elGamalShuffles(x.given, &x.list, direction, x.q.Asked),
		x.q.m.step(stepDeliver, x.deliver, x.checkDelivery, nil),
	)
}

// asked returns the ciphertexts to deliver: for a count, only their product.
func (x *labelling) asked() elgamal.List {
	if x.q.Proof == engine.ByCount {
		x.list = x.list.Product()
	}
	return x.list
}

// deliver posts EG_Y(C[0]^−a; t) for each of them.
func (x *labelling) deliver(t turn) ([][]byte, error) {
	a := t.party.secrets().a
	d := x.q.deliver(t, x.asked().Share(negative(a)))
	return t.prove(x.deliveryRelation(t, d, a), d.list.Bytes())
}

func (x *labelling) deliveryRelation(t turn, d delivery, keyShare curve.Scalar) *sigma.Relation {
	r := t.relation("label delivery")
	x.q.declare(r, d, sigma.Pows(x.asked()[0], x.q.m.keys.declareShare(r, t, keyShare)).Inverse())
	return r
}

func (x *labelling) checkDelivery(t turn, in body) error {
	d := delivery{list: in.elGamal("delivery", x.asked().Len())}
	return x.q.accept(in, d, func() *sigma.Relation { return x.deliveryRelation(t, d, curve.Scalar{}) })
}

// decode finds g^ℓ, or g to the count, which is C[1] times the decrypted deliveries.
func (x *labelling) decode(plain []curve.Point, _ []curve.Scalar) (*engine.Answer, error) {
	bound := x.q.LabelBound()
	logarithms := make(map[curve.Point]int, bound)
	for exponent, power := range powersOfG(bound) {
		logarithms[power] = exponent
	}
	var found []int
	for _, power := range curve.Mul(x.asked()[1], plain) {
		exponent, ok := logarithms[power]
		if !ok {
			return nil, engine.ErrNoClassFits
		}
		found = append(found, exponent)
	}
	return x.q.LabelAnswer(found), nil
}
