package curve

import (
	"math/bits"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	h2c "github.com/consensys/gnark-crypto/ecc/bls12-381/hash_to_curve"
)

// hashToCurve hashes each message by the suite BLS12381G1_XMD:SHA-256_SSWU_RO_
// of RFC 9380. The messages share every inversion.
func hashToCurve(tag string, messages ...[]byte) []Point {
	u := make([]fp.Element, 0, 2*len(messages))
	for _, message := range messages {
		pair, err := fp.Hash(message, []byte(tag), 2)
		if err != nil {
			panic(err) // only a tag of over 255 bytes is refused, and ours is a constant
		}
		u = append(u, pair...)
	}
	mapped := mapToIsogenous(u)
	applyIsogeny(mapped)
	points := make([]Point, len(messages))
	withAdder(func(a *adder) {
		for i := range points {
			a.add(&points[i], &mapped[2*i], &mapped[2*i+1])
		}
		a.flush()
		a.clearCofactors(points)
	})
	return points
}

// swu holds the constants of the simplified SWU map onto y² = x³ + a·x + b.
var swu = func() (c struct{ a, b, z, minusBOverA, exceptionalX, rootMinusZ fp.Element }) {
	c.a, c.b = h2c.G1SSWUIsogenyCurveCoefficients()
	c.z = h2c.G1SSWUIsogenyZ()
	c.minusBOverA.Div(&c.b, &c.a).Neg(&c.minusBOverA)
	c.exceptionalX.Div(&c.b, new(fp.Element).Mul(&c.z, &c.a))
	c.rootMinusZ.Sqrt(new(fp.Element).Neg(&c.z))
	return c
}()

// mapToIsogenous is the map of RFC 9380, section 6.6.2.
func mapToIsogenous(u []fp.Element) []Point {
	t := make([]fp.Element, len(u)) // z·u²
	denominators := make([]fp.Element, len(u))
	for i := range u {
		t[i].Square(&u[i]).Mul(&t[i], &swu.z)
		denominators[i].Square(&t[i]).Add(&denominators[i], &t[i])
	}
	points := make([]Point, len(u))
	for i, inverse := range fp.BatchInvert(denominators) {
		x, y := &points[i].X, &points[i].Y
		if inverse.IsZero() {
			*x = swu.exceptionalX
		} else {
			x.SetOne().Add(x, &inverse).Mul(x, &swu.minusBOverA)
		}
		var g, square fp.Element
		g.Square(x).Add(&g, &swu.a).Mul(&g, x).Add(&g, &swu.b)
		y.ExpBySqrtPp1o4(g)
		if !square.Square(y).Equal(&g) {
			// Then y² = -g. The other candidate, t·x, has the right-hand
			// side t³·g = -z·(t·u·y)², so it needs no second root.
			x.Mul(x, &t[i])
			y.Mul(y, &t[i]).Mul(y, &u[i]).Mul(y, &swu.rootMinusZ)
		}
		if h2c.G1Sgn0(y) != h2c.G1Sgn0(&u[i]) {
			y.Neg(y)
		}
	}
	return points
}

// applyIsogeny is the map of RFC 9380, appendix E.2. A zero denominator has
// the inverse zero here, which gives the identity, as it must.
func applyIsogeny(points []Point) {
	polynomials := h2c.G1IsogenyMap()
	one := fp.One() // the denominators' leading coefficient, which the lists omit
	denominators := make([]fp.Element, len(points))
	for i := range points {
		p := &points[i]
		xOver := evaluate(fp.Element{}, polynomials[0], &p.X)
		xUnder := evaluate(one, polynomials[1], &p.X)
		yOver := evaluate(fp.Element{}, polynomials[2], &p.X)
		yUnder := evaluate(one, polynomials[3], &p.X)
		p.X.Mul(&xOver, &yUnder)
		p.Y.Mul(&p.Y, &yOver).Mul(&p.Y, &xUnder)
		denominators[i].Mul(&xUnder, &yUnder)
	}
	for i, inverse := range fp.BatchInvert(denominators) {
		points[i].X.Mul(&points[i].X, &inverse)
		points[i].Y.Mul(&points[i].Y, &inverse)
	}
}

// evaluate returns a polynomial's value at x. The lower coefficients start
// with the constant one.
func evaluate(leading fp.Element, lower []fp.Element, x *fp.Element) fp.Element {
	value := leading
	for i := len(lower) - 1; i >= 0; i-- {
		fieldAdd(&value, value.Mul(&value, x), &lower[i])
	}
	return value
}

// clearCofactors multiplies by the suite's h_eff, which is 1 + |z|.
func (a *adder) clearCofactors(points []Point) {
	const factor uint64 = seed + 1
	start := slices.Clone(points)
	for bit := bits.Len64(factor) - 2; bit >= 0; bit-- {
		a.doubleAll(points)
		if factor>>bit&1 == 1 {
			for i := range points {
				a.add(&points[i], &points[i], &start[i])
			}
			a.flush()
		}
	}
}
