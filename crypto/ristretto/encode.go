package ristretto

import (
	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/crypto/ristretto/internal/field"
	"github.com/tracemix/tmix/internal/parallel"
)

var invSqrtAMinusD = field.Decimal("54469307008909316920995813868745141605393597292927456921205312896311721017578")

// EncodePoints returns the points' canonical encodings, one after another.
func EncodePoints(points ...Point) []byte {
	data := make([]byte, len(points)*PointSize)
	inLanes(len(points), func(lo, hi int) {
		var roots [field.Lanes]field.Element
		for i := lo; i < hi; i++ {
			u1, u2 := encodingTerms(points[i].affine())
			roots[i-lo].Square(&u2).Mul(&roots[i-lo], &u1)
		}
		field.InvSqrts(roots[:hi-lo])
		for i := lo; i < hi; i++ {
			encode(data[i*PointSize:], points[i].affine(), &roots[i-lo])
		}
	})
	return data
}

// encodingTerms returns 1 − y² and xy.
func encodingTerms(a *edwards.Affine) (u1, u2 field.Element) {
	u1.Sub(&field.One, u1.Square(&a.Y))
	u2.Mul(&a.X, &a.Y)
	return u1, u2
}

// encode is section 4.3.2 of RFC 9496 with z = 1. root is ±1/√(u1·u2²), or zero
// for the identity.
func encode(data []byte, a *edwards.Affine, root *field.Element) {
	var s, t field.Element
	u1, u2 := encodingTerms(a)
	rotate := u2.IsNegative()
	x, y := a.X, a.Y
	x.SetIf(t.Mul(&a.Y, &field.SqrtMinusOne), rotate)
	y.SetIf(t.Mul(&a.X, &field.SqrtMinusOne), rotate)
	u2.SetIf(t.Mul(&u1, &invSqrtAMinusD), rotate)
	s.Sub(&field.One, y.NegateIf(x.IsNegative()))
	s.Mul(&s, t.Mul(&u2, root)).Abs().PutBytes(data)
}

// EncodeSquares returns each point's square, and the squares' encodings. It
// takes no square root, so it is several times as fast as [EncodePoints]. To
// encode a power cheaply, raise to half the exponent and call this.
func EncodeSquares(roots []Point) (squares []Point, data []byte) {
	squares, data = make([]Point, len(roots)), make([]byte, len(roots)*PointSize)
	parallel.For(len(roots), batch, func(lo, hi int) { encodeSquares(squares[lo:hi], data[lo*PointSize:], roots[lo:hi]) })
	return squares, data
}

// encodeSquares takes at most a batch. The square of (x, y) is (e/f, g/h), with
// e = 2xy, f = y² − x², g = y² + x² and h = 2 − f. The curve's equation gives
// h² − g² = (a − d)·e², so the root that encode needs is f·h²/(e²·g·√(a − d)).
func encodeSquares(squares []Point, data []byte, roots []Point) {
	var terms [batch]struct{ e, f, g, h, eg field.Element }
	var denominators, inverses [batch]field.Element
	for i := range roots {
		var xx, yy field.Element
		a, t, d := roots[i].affine(), &terms[i], &denominators[i]
		t.e.Mul(&a.X, &a.Y).Add(&t.e, &t.e)
		t.f.Sub(yy.Square(&a.Y), xx.Square(&a.X))
		t.g.Add(&yy, &xx)
		t.h.Sub(&field.Element{2}, &t.f)
		// Only the identity has e = 0, and any root encodes its square.
		t.eg.Square(&t.e).Mul(&t.eg, &t.g).SetIf(&field.One, t.e.IsZero())
		d.Mul(&t.f, &t.h).Mul(d, &t.eg)
	}
	field.InvertAll(inverses[:], denominators[:len(roots)])
	for i := range roots {
		var a edwards.Affine
		var overFH, root field.Element
		t := &terms[i]
		overFH.Mul(&inverses[i], &t.eg)
		a.X.Mul(&t.e, &t.h).Mul(&a.X, &overFH)
		a.Y.Mul(&t.g, &t.f).Mul(&a.Y, &overFH)
		root.Mul(&t.f, &t.h).Square(&root).Mul(&root, &t.h).Mul(&root, &inverses[i]).Mul(&root, &invSqrtAMinusD)
		squares[i] = pointOf(a)
		encode(data[i*PointSize:], &a, &root)
	}
}
