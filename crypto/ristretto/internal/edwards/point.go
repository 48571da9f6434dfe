// Package edwards is the curve −x² + y² = 1 + d·x²·y² under ristretto255,
// written additively. Its formulas are those of Hisil, Wong, Carter and Dawson
// (2008), which hold for all points. Multiples are right up to a point of order
// four, which ristretto255 does not see. Everything takes constant time unless
// it says otherwise.
package edwards

import "github.com/tracemix/tmix/crypto/ristretto/internal/field"

// D is the curve's constant.
var D = field.Decimal("37095705934669439343138083508754565189542113879843219016388785533085940283555")

var twoD = *new(field.Element).Add(&D, &D)

// An Affine point is the smallest form.
type Affine struct{ X, Y field.Element }

// An Extended point is (X/Z, Y/Z), with T = XY/Z. Sums are gathered in it.
type Extended struct{ X, Y, Z, T field.Element }

// A Niels point is (y + x, y − x, 2d·xy), the form that is cheapest to add.
type Niels struct{ plus, minus, t field.Element }

// Identity returns the neutral point.
func Identity() Extended { return Extended{Y: field.One, Z: field.One} }

// SetAffine sets p to a.
func (p *Extended) SetAffine(a *Affine) *Extended {
	p.X, p.Y, p.Z = a.X, a.Y, field.One
	p.T.Mul(&a.X, &a.Y)
	return p
}

// SetAffine sets q to a.
func (q *Niels) SetAffine(a *Affine) *Niels {
	q.plus.Add(&a.Y, &a.X)
	q.minus.Sub(&a.Y, &a.X)
	q.t.Mul(&a.X, &a.Y).Mul(&q.t, &twoD)
	return q
}

// Normalize calls each with every point's affine form, in order. Many points
// share one inversion.
func Normalize(points []Extended, each func(i int, a Affine)) {
	var z, inverses [256]field.Element
	for lo := 0; lo < len(points); lo += len(z) {
		batch := points[lo:min(lo+len(z), len(points))]
		for i := range batch {
			z[i] = batch[i].Z
		}
		field.InvertAll(inverses[:], z[:len(batch)])
		for i := range batch {
			var a Affine
			a.X.Mul(&batch[i].X, &inverses[i])
			a.Y.Mul(&batch[i].Y, &inverses[i])
			each(lo+i, a)
		}
	}
}

func (p *Extended) negate() {
	p.X.Sub(&field.Zero, &p.X)
	p.T.Sub(&field.Zero, &p.T)
}

// AddNiels adds q to p, or subtracts it if negate is 1. It does not hide negate.
func (p *Extended) AddNiels(q *Niels, negate uint64) {
	if field.Accelerated {
		addNielsADX(p, q, negate)
		return
	}
	var a, b, c, d field.Element
	plus, minus := &q.plus, &q.minus
	c.Mul(&p.T, &q.t)
	if negate == 1 {
		plus, minus = minus, plus
		c.Sub(&field.Zero, &c)
	}
	a.Sub(&p.Y, &p.X).Mul(&a, minus)
	b.Add(&p.Y, &p.X).Mul(&b, plus)
	p.finishSum(&a, &b, &c, d.Add(&p.Z, &p.Z))
}

// Add adds q to p.
func (p *Extended) Add(q *Extended) {
	if field.Accelerated {
		addADX(p, q, &twoD)
		return
	}
	var a, b, c, d field.Element
	a.Sub(&p.Y, &p.X).Mul(&a, c.Sub(&q.Y, &q.X))
	b.Add(&p.Y, &p.X).Mul(&b, c.Add(&q.Y, &q.X))
	c.Mul(&p.T, &q.T).Mul(&c, &twoD)
	d.Mul(&p.Z, &q.Z).Add(&d, &d)
	p.finishSum(&a, &b, &c, &d)
}

func (p *Extended) finishSum(a, b, c, d *field.Element) {
	var e, f, g, h field.Element
	p.X.Mul(e.Sub(b, a), f.Sub(d, c))
	p.Y.Mul(g.Add(d, c), h.Add(b, a))
	p.Z.Mul(&f, &g)
	p.T.Mul(&e, &h)
}

// Double doubles p, n times.
func (p *Extended) Double(n int) {
	if n == 0 {
		return
	}
	if field.Accelerated {
		doubleADX(p, n)
		return
	}
	var a, b, c, e, f, g, h field.Element
	for range n {
		h.Add(a.Square(&p.Y), b.Square(&p.X))
		g.Sub(&a, &b)
		e.Add(&p.X, &p.Y).Square(&e).Sub(&e, &h)
		f.Sub(c.Square(&p.Z).Add(&c, &c), &g)
		p.X.Mul(&e, &f)
		p.Y.Mul(&g, &h)
		p.Z.Mul(&f, &g)
	}
	p.T.Mul(&e, &h)
}

// lookup sets q to the entry that a digit names, and reads every entry to do so.
func (q *Niels) lookup(table []Niels, d digit) {
	if field.Accelerated {
		lookupAVX2(q, &table[0], len(table), d.index(), d.negate())
		return
	}
	for i := range table {
		wanted := ((uint64(i) ^ d.index()) - 1) >> 63
		q.plus.SetIf(&table[i].plus, wanted)
		q.minus.SetIf(&table[i].minus, wanted)
		q.t.SetIf(&table[i].t, wanted)
	}
	plus := q.plus
	q.plus.SetIf(&q.minus, d.negate())
	q.minus.SetIf(&plus, d.negate())
	q.t.NegateIf(d.negate())
}
