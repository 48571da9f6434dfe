package curve

import (
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

// fewRows is the least number of rows that repays an inversion at every step.
const fewRows = 48

// ExpEach returns points[i]^s[i] for each i.
func ExpEach(points []Point, s []Scalar) []Point {
	mustPair(len(points), len(s))
	return expRows(points, func(i int) *Scalar { return &s[i] })
}

// ExpAll returns points[i]^s for each i.
func ExpAll(points []Point, s Scalar) []Point {
	return expRows(points, func(int) *Scalar { return &s })
}

func expRows(points []Point, scalar func(row int) *Scalar) []Point {
	powers := make([]Point, len(points))
	inBatches(len(points), adderSize, func(lo, hi int) {
		if hi-lo < fewRows {
			for i := lo; i < hi; i++ {
				powers[i] = interleave(points[i:i+1], []Scalar{*scalar(i)})
			}
			return
		}
		digits := make([]sparseDigits, hi-lo)
		for i := range digits {
			digits[i].set(newExponent(scalar(lo + i)))
		}
		withAdder(func(a *adder) { a.multiplyRows(powers[lo:hi], points[lo:hi], digits) })
	})
	return powers
}

// multiplyRows doubles and adds in all rows in step. The sums must start as
// identities.
func (a *adder) multiplyRows(sums, points []Point, digits []sparseDigits) {
	multiples := a.oddMultiples(points)
	for at := halfBits; at >= 0; at-- {
		a.doubleAll(sums)
		for side := range 2 {
			for i := range sums {
				if digit := digits[i][at][side]; digit != 0 {
					term := multiples[i].term(digit, side)
					a.add(&sums[i], &sums[i], &term)
				}
			}
			a.flush()
		}
	}
}

func (a *adder) doubleAll(points []Point) {
	for i := range points {
		a.double(&points[i], &points[i])
	}
	a.flush()
}

func (a *adder) oddMultiples(points []Point) []oddMultiples {
	const last = oddCount - 1 // holds 2p until its own turn comes
	multiples := make([]oddMultiples, len(points))
	for i := range multiples {
		multiples[i][0] = points[i]
		a.double(&multiples[i][last], &points[i])
	}
	a.flush()
	for k := 1; k <= last; k++ {
		for i := range multiples {
			m := &multiples[i]
			a.add(&m[k], &m[k-1], &m[last])
		}
		a.flush()
	}
	return multiples
}

// interleave is [MultiExp] for a few points, by Straus's method: they share
// one chain of doublings.
func interleave(points []Point, s []Scalar) Point {
	multiples := fewOddMultiples(points)
	digits := make([]sparseDigits, len(s))
	for i := range digits {
		digits[i].set(newExponent(&s[i]))
	}
	var sum jacobian
	for at := halfBits; at >= 0; at-- {
		if !sum.Z.IsZero() {
			sum.DoubleAssign()
		}
		for i := range digits {
			for side, digit := range digits[i][at] {
				if digit != 0 {
					term := multiples[i].term(digit, side)
					sum.AddMixed(&term)
				}
			}
		}
	}
	return affine(&sum)
}

// fewOddMultiples needs one inversion where [adder.oddMultiples] needs eight.
func fewOddMultiples(points []Point) []oddMultiples {
	multiples := make([]oddMultiples, len(points))
	z := make([]fp.Element, 0, oddCount*len(points))
	for i := range points {
		var next, twice jacobian
		twice.Double(next.FromAffine(&points[i]))
		for k := range oddCount {
			if k > 0 {
				next.AddAssign(&twice)
			}
			multiples[i][k] = Point{X: next.X, Y: next.Y}
			z = append(z, next.Z)
		}
	}
	for j, inverse := range fp.BatchInvert(z) { // zero stays zero, and makes the identity
		p := &multiples[j/oddCount][j%oddCount]
		p.Y.Mul(&p.Y, &inverse)
		inverse.Square(&inverse)
		p.Y.Mul(&p.Y, &inverse)
		p.X.Mul(&p.X, &inverse)
	}
	return multiples
}
