package paper

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

func (m *scheme) State(codec *engine.Codec) {
	c := coder{codec, m.params.P}
	engine.List(codec, &m.keys.servers, func(key *serverKey) {
		if c.Holds(key.d != nil) {
			c.point(&key.a)
			engine.Encoded(codec, &key.d, func(d *curve.Base) []byte { return curve.EncodePoints(d.Point()) },
				func(data []byte) (*curve.Base, error) { return curve.NewBase(curve.RestorePoints(data)[0]), nil })
			c.elements(&key.h)
		}
	})
	if c.Holds(m.keys.elGamal != nil) {
		c.Rebuild(m.keys.combine)
	}
	m.mix.state(c)
	m.preparation.state(c)
}

func (x *mix) state(c coder) {
	engine.List(c.Codec, &x.complaints, func(numbers *[]int) { engine.Numbers(c.Codec, numbers) })
	c.digest(&x.inputDigest)
	engine.List(c.Codec, &x.commitments, c.points)
	engine.List(c.Codec, &x.blocks, c.paillier)
	c.elements(&x.shares)
	engine.List(c.Codec, &x.records, c.Bytes)
	c.scalars(&x.values)
}

func (x *preparation) state(c coder) {
	c.scalars(&x.messages.C)
	c.scalars(&x.messages.RHat)
	c.points(&x.messages.Bases)
	engine.List(c.Codec, &x.packed, c.paillier)
	c.elements(&x.masked)
	engine.List(c.Codec, &x.contexts, c.digest)
	c.elGamal(&x.bases)
	c.scalars(&x.c)
}

func (q *query) State(codec *engine.Codec) {
	c := coder{codec, q.m.params.P}
	c.point(&q.keys.answer)
	// Only the check of the signatures needs the class keys, and parsing them is slow.
	if unsigned := q.protocol.state(c); unsigned {
		engine.Encoded(codec, &q.keys.classes, func(keys []curve.Point2) []byte { return curve.EncodePoints2(keys...) }, curve.ParsePoints2)
	}
	c.elGamal(&q.delivered)
}

func (x *labelling) state(c coder) (unsigned bool) {
	c.elGamal(&x.list)
	return false
}

func (x *traceIn) state(c coder) (unsigned bool)  { return x.blinding.state(c, &x.list) }
func (x *traceOut) state(c coder) (unsigned bool) { return x.blinding.state(c, &x.list) }

func (b *blinding) state(c coder, signatures *elgamal.List) (unsigned bool) {
	c.elGamal(signatures)
	engine.List(c.Codec, &b.contexts, c.digest)
	c.points(&b.commitments)
	engine.List(c.Codec, &b.products, c.elGamal)
	c.points(&b.shares)
	c.points(&b.opened)
	return signatures.Len() == 0 && b.opened == nil
}

// A coder codes the scheme's values. Lists that were never made stay so.
type coder struct {
	*engine.Codec
	group *residue.Group
}

func (c coder) digest(digest *oracle.Transcript) { engine.Hash(c.Codec, digest) }

func (c coder) point(p *curve.Point) {
	points := []curve.Point{*p}
	if c.points(&points); len(points) == 1 {
		*p = points[0]
	}
}

func (c coder) points(list *[]curve.Point) {
	if c.Holds(*list != nil) {
		engine.Encoded(c.Codec, list, func(points []curve.Point) []byte { return curve.EncodePoints(points...) },
			func(data []byte) ([]curve.Point, error) { return curve.RestorePoints(data), nil })
	}
}

func (c coder) scalars(list *[]curve.Scalar) {
	if c.Holds(*list != nil) {
		engine.Encoded(c.Codec, list, func(scalars []curve.Scalar) []byte { return curve.EncodeScalars(scalars...) }, curve.ParseScalars)
	}
}

func (c coder) elements(list *residue.List) {
	if c.Holds(list.Group() != nil) {
		engine.Encoded(c.Codec, list, residue.List.Bytes, func(data []byte) (residue.List, error) { return c.group.Restore(data), nil })
	}
}

func (c coder) elGamal(list *elgamal.List) {
	c.points(&list[0])
	c.points(&list[1])
}

func (c coder) paillier(list *paillier.List) {
	c.elements(&list[0])
	c.elements(&list[1])
}
