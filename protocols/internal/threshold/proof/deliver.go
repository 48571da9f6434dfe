package proof

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// A Delivery is one server's share of the decryption of some labels, encrypted
// to the querier. It rests as bytes.
type Delivery struct{ contribution }

func deliveryShape(n int) shape { return shape{{"delivery", 2 * n}}.proved(3, 2) }

// DeliverySize returns the length of a delivery's fields, all together.
func DeliverySize(rows int) int { return deliveryShape(rows).size() }

// Deliver makes a server's delivery of the labels: (g^ρ, Y^ρ·C[0]^a) for each.
func (k *Keys) Deliver(context oracle.Transcript, seed oracle.Seed, own Shares, to *AnswerKey, labels *List) [][]byte {
	n, a := labels.Len(), own.values()[:1]
	seed = seed.For(k.deliveryStatement(context, own.server, to, labels))
	rho, y := uniform(seed, "rho", n), ristretto.NewBase(to.y.points()[0])
	made := newList(make([]byte, n*CiphertextSize(1)), 1)
	inChunks(n, func(lo, hi int) {
		shares, rho := ristretto.ExpAll(labels.parts[0].points()[lo:hi], halves(a)...)[0], halves(rho[lo:hi])
		copy(made.parts[0].data[lo*size:], squares(ristretto.G().Exp(rho...)))
		copy(made.parts[1].data[lo*size:], squares(ristretto.MulExp(shares, powers(y, rho))))
	})
	r, e := k.delivery(context, own.server, to, labels, made)
	return r.prove(seed, []scalar{a[0], dot(rho, e)}, made.data)
}

func (k *Keys) deliveryStatement(context oracle.Transcript, server int, to *AnswerKey, labels *List) oracle.Transcript {
	return k.statement(context, "delivery").
		With("public share", k.shares[server]().data[:size]).With("Y", to.y.data).With("C[0]", labels.parts[0].data)
}

// delivery returns the relation, whose secrets are a and Σ e·ρ, and the weights e.
func (k *Keys) delivery(context oracle.Transcript, server int, to *AnswerKey, labels, made *List) (*relation, []scalar) {
	const a, rho = 0, 1
	r := &relation{statement: k.deliveryStatement(context, server, to, labels).With("delivery", made.data)}
	e := rowWeights(r.statement, labels.Len())
	base := labels.parts[0].power(e)
	r.logarithm("deliverer's key share", k.shares[server]().at(0), a)
	r.logarithm("delivery's randomness", func() point { return made.parts[0].lastPower(e) }, rho)
	r.equal("delivered shares",
		func() point { return made.parts[1].lastPower(e) },
		func(x []scalar) point { return ristretto.Product(exp(to.y.points()[0], x[rho]), exp(base, x[a])) })
	return r, e
}

// CheckDelivery checks a server's delivery of the labels.
func (k *Keys) CheckDelivery(context oracle.Transcript, fields [][]byte, trusted bool, server int, to *AnswerKey, labels *List) (*Delivery, error) {
	in, err := deliveryShape(labels.Len()).read(fields)
	if err != nil {
		return nil, err
	}
	made := in.list(1)
	if !trusted {
		r, _ := k.delivery(context, server, to, labels, made)
		if err := in.verify(r); err != nil {
			return nil, err
		}
	}
	made.detach()
	return &Delivery{contribution{server, made.parts}}, nil
}
