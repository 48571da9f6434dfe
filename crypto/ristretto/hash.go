package ristretto

import (
	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/crypto/ristretto/internal/field"
)

var (
	minusOne       = *new(field.Element).Sub(&field.Zero, &field.One)
	sqrtADMinusOne = field.Decimal("25063068953384623474111414158702152701244531502492656460079210482610430750235")
	oneMinusDSq    = field.Decimal("1159843021668779879193775521855586647937357759715417654439879720876111806838")
	dMinusOneSq    = field.Decimal("40440834346308536858101042469323190826248399146238708352240133220865137265952")
)

// Derive maps each 64 uniform bytes to a uniform point (RFC 9496, 4.3.4). It
// panics unless 64 divides the length.
func Derive(uniform []byte) []Point {
	const size = 2 * field.Size
	return collect(count(uniform, size), func(lo int, results []edwards.Extended) {
		halves := make([]edwards.Extended, 2*len(results))
		elligator(halves, uniform[lo*size:])
		for i := range results {
			results[i] = halves[2*i]
			results[i].Add(&halves[2*i+1])
		}
	})
}

// Generators is [Derive] for each 32 uniform bytes followed by 32 zeros, at half
// the cost: it applies the RFC's MAP once. The points are not uniform, as MAP
// reaches only part of the group. But that part is a constant fraction, and MAP
// can be reversed, so a relation among them is as hard to find as a logarithm.
// It panics unless 32 divides the length.
func Generators(uniform []byte) []Point {
	return collect(count(uniform, field.Size), func(lo int, results []edwards.Extended) {
		elligator(results, uniform[lo*field.Size:])
	})
}

// elligator sets each point to MAP of the next 32 bytes.
func elligator(points []edwards.Extended, data []byte) {
	for lo := 0; lo < len(points); lo += field.Lanes {
		n := min(field.Lanes, len(points)-lo)
		var t, r, u, v, roots [field.Lanes]field.Element
		var s, w field.Element
		for i := range n {
			t[i].SetBytes(data[(lo+i)*field.Size:])
			r[i].Square(&t[i]).Mul(&r[i], &field.SqrtMinusOne)
			u[i].Add(&r[i], &field.One).Mul(&u[i], &oneMinusDSq)
			v[i].Sub(&minusOne, w.Mul(&r[i], &edwards.D)).Mul(&v[i], w.Add(&r[i], &edwards.D))
			roots[i].Mul(&u[i], &v[i])
		}
		// √(u/v) is u/√(uv), and u is never zero, as √−1 is no square.
		wasSquare := field.InvSqrts(roots[:n])
		for i := range n {
			var w0, w1, w2, w3 field.Element
			s.Mul(&roots[i], &u[i]).Abs()
			s.SetIf(w.Mul(&s, &t[i]).Abs().Sub(&field.Zero, &w), 1^wasSquare[i])
			c := r[i]
			c.SetIf(&minusOne, wasSquare[i])
			w0.Add(&s, &s).Mul(&w0, &v[i])
			w1.Sub(&r[i], &field.One).Mul(&w1, &c).Mul(&w1, &dMinusOneSq).Sub(&w1, &v[i]).Mul(&w1, &sqrtADMinusOne)
			w2.Sub(&field.One, w.Square(&s))
			w3.Add(&field.One, &w)
			p := &points[lo+i]
			p.X.Mul(&w0, &w3)
			p.Y.Mul(&w2, &w1)
			p.Z.Mul(&w1, &w3)
			p.T.Mul(&w0, &w2)
		}
	}
}
