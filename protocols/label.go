package protocols

import (
	"errors"
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// labelling answers either kind of query by shuffling each row's class, as
// g^ℓ, to the asked side.
type labelling struct {
	q    *query
	list elgamal.List
}

func newLabelling(q *query) *labelling {
	powers, labels := powersOfG(q.classes()), make([]curve.Point, len(q.Classes))
	for i, class := range q.Classes {
		labels[i] = powers[class]
	}
	return &labelling{q, elgamal.Plain(labels)}
}

// powersOfG returns g⁰, …, gⁿ⁻¹.
func powersOfG(n int) []curve.Point {
	exponents := make([]curve.Scalar, n)
	for i := range exponents {
		exponents[i].SetUint64(uint64(i))
	}
	return curve.G().ExpEach(exponents)
}

func (x *labelling) steps() []*step {
	direction := shuffle.Forward
	if x.q.Kind == policy.TraceIn {
		direction = shuffle.Backward
	}
	return append(
		x.q.m.elGamalShuffles(&x.list, direction, x.q.Asked),
		&step{name: stepDeliver, authors: x.q.m.servers, make: x.deliver, check: x.checkDelivery, finish: x.finish},
	)
}

// asked returns the ciphertexts to deliver: for a count, only their product.
func (x *labelling) asked() elgamal.List {
	if x.q.Proof == ByCount {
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

func (x *labelling) checkDelivery(t turn, in *body) error {
	d := delivery{list: in.elGamal("delivery", x.asked().Len())}
	return x.q.accept(in, d, func() *sigma.Relation { return x.deliveryRelation(t, d, curve.Scalar{}) })
}

// finish leaves what the holder of y needs: C[1] times the decrypted
// deliveries is g^ℓ, or g to the count.
func (x *labelling) finish() error {
	q, second := x.q, x.asked()[1]
	q.decode = func(plain []curve.Point, _ []curve.Scalar) (*Answer, error) {
		bound := q.classes()
		if q.Proof == ByCount {
			bound = len(q.Asked) + 1
		}
		logarithms := make(map[curve.Point]int, bound)
		for exponent, power := range powersOfG(bound) {
			logarithms[power] = exponent
		}
		var found []int
		for _, power := range curve.Mul(second, plain) {
			exponent, ok := logarithms[power]
			if !ok {
				return nil, ErrNoClassFits
			}
			found = append(found, exponent)
		}
		if q.Proof == ByCount {
			return &Answer{Count: found[0]}, nil
		}
		return newAnswer(found), nil
	}
	return nil
}

// Reveal returns the post of y, with which anyone can read and check the
// answer to one of the party's label queries.
func (p *Party) Reveal(id wire.Hash) (wire.Draft, error) {
	q, secrets, err := p.finishedQuery(id)
	if err != nil {
		return wire.Draft{}, err
	}
	if q.Proof == BySignature {
		return wire.Draft{}, fmt.Errorf("query %s was answered by signature, which proves nothing to a third party", id.Short())
	}
	return p.draft(q.name, stepReveal, q.endedOn, curve.EncodeScalars(secrets.answer)), nil
}

func (m *Machine) judgeReveal(post *wire.Post, in *body) error {
	q := m.queries.byName[post.Slot.Instance]
	if q == nil || q.report.Querier != post.Slot.Author || q.Proof == BySignature || q.state != Done || post.Basis != q.endedOn {
		return outOfTurn("only its querier reveals an answer, and only a finished one by label")
	}
	m.take(post)
	y, err := curve.ParseScalars(in.bytes("key", curve.ScalarSize))
	if in.failIn("key", err); in.end() != nil {
		return in.err
	}
	if curve.G().Exp(y[0]) != q.keys.answer {
		return errors.New("wrong key: it is not the secret of the query's answer key")
	}
	q.report.Revealed, err = q.decode(q.delivered.Decrypt(y[0]), nil)
	return err
}
