package curve

import "github.com/tracemix/tmix/internal/parallel"

// fewTerms is the least number of points for which buckets beat [interleave].
const fewTerms = 16

// MultiExp returns the product of points[i]^s[i]. Scalars of up to 128 bits,
// and their negatives, cost about half as much as others.
func MultiExp(points []Point, s []Scalar) Point {
	mustPair(len(points), len(s))
	if len(points) < fewTerms {
		return interleave(points, s)
	}
	var total jacobian
	step := ceilDiv(len(points), ceilDiv(len(points), bucketRows))
	for lo := 0; lo < len(points); lo += step {
		hi := min(lo+step, len(points))
		part := pippenger(splitTerms(points[lo:hi], s[lo:hi]))
		total.AddAssign(&part)
	}
	return affine(&total)
}

// splitTerms restates a multi-exponentiation with exponents of half length:
// a term for each low half, followed by one for each high half but zero.
func splitTerms(points []Point, s []Scalar) ([]Point, []half) {
	exponents := make([]exponent, len(s))
	parallel.For(len(s), codingGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			exponents[i] = newExponent(&s[i])
		}
	})
	count := len(s)
	highAt := make([]int, len(s))
	for i := range exponents {
		if exponents[i].high != (half{}) {
			highAt[i] = count
			count++
		}
	}
	terms, halves := make([]Point, count), make([]half, count)
	parallel.For(len(s), codingGrain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			e := &exponents[i]
			terms[i], halves[i] = signed(&points[i], e.negative), e.low
			if at := highAt[i]; at != 0 {
				terms[at], halves[at] = lift(&terms[i]), e.high
			}
		}
	})
	return terms, halves
}

func pippenger(terms []Point, halves []half) jacobian {
	var union half
	for _, h := range halves {
		union = half{union[0] | h[0], union[1] | h[1]}
	}
	length := union.bitLen()
	width := cheapestWidth(func(width int) int {
		return windowCount(length, width) * (len(terms) + 1<<(width-1))
	})
	matrix := digitMatrix{
		points:  terms,
		windows: windowCount(length, width),
		largest: 1 << (width - 1),
		digit:   func(row, window int) int { return halves[row].digit(window, width) },
	}
	sums := matrix.bitSums() // sums[j] has weight 2^j
	var total jacobian
	for j := len(sums) - 1; j >= 0; j-- {
		total.DoubleAssign().AddMixed(&sums[j])
	}
	return total
}
