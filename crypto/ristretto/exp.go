package ristretto

import (
	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/internal/parallel"
)

// ExpAll returns, for each exponent, the list of all the points raised to it,
// in constant time. The exponents share most of the work on each point.
func ExpAll(points []Point, exponents ...Scalar) [][]Point {
	// More exponents pay for larger tables, which leave each less to do.
	comb := edwards.Comb{Teeth: 5, Spacing: 51}
	switch {
	case len(exponents) > 12:
		comb = edwards.Comb{Teeth: 6, Spacing: 11}
	case len(exponents) > 2:
		comb = edwards.Comb{Teeth: 5, Spacing: 17}
	}
	lists, recoded := make([][]Point, len(exponents)), make([]edwards.Recoded, len(exponents))
	for k := range exponents {
		lists[k], recoded[k] = make([]Point, len(points)), edwards.Recode(&exponents[k])
	}
	const grain = 16 // points whose tables stay in the cache together
	parallel.For(len(points), grain, func(lo, hi int) {
		n := hi - lo
		bases := make([]edwards.Affine, n)
		for i := range bases {
			bases[i] = *points[lo+i].affine()
		}
		tables, results := comb.Tables(bases...), make([]edwards.Extended, n*len(exponents))
		for k := range recoded {
			comb.Multiply(results[k*n:][:n], tables, &recoded[k])
		}
		edwards.Normalize(results, func(i int, a edwards.Affine) { lists[i/n][lo+i%n] = pointOf(a) })
	})
	return lists
}

// Combine returns the product over k of lists[k][i]^exponents[k], for each i, in
// variable time. It suits short exponents, of either sign.
func Combine(lists [][]Point, exponents []Scalar) []Point {
	mustMatch(len(lists), len(exponents))
	if len(lists) == 0 {
		return nil
	}
	signed := make([]edwards.Signed, len(lists))
	for k := range lists {
		mustMatch(len(lists[0]), len(lists[k]))
		signed[k] = edwards.SignedOf(&exponents[k])
	}
	combination := edwards.NewCombination(signed)
	return collect(len(lists[0]), func(lo int, results []edwards.Extended) {
		row := make([]edwards.Niels, len(lists))
		for i := range results {
			for k := range row {
				row[k].SetAffine(lists[k][lo+i].affine())
			}
			results[i] = combination.Sum(row)
		}
	})
}

// maxTerms bounds the working memory of [MultiExp] at 9 MB, and its buckets.
const maxTerms = 1 << 16

// MultiExp returns the product of all points[i]^exponents[i], in variable time.
// A point costs less in a longer list, and in proportion to its exponent's
// length, be that positive or negative.
func MultiExp(points []Point, exponents []Scalar) Point {
	mustMatch(len(points), len(exponents))
	if len(points) == 0 {
		return Point{}
	}
	parts := make([]edwards.Extended, (len(points)+maxTerms-1)/maxTerms)
	size := (len(points) + len(parts) - 1) / len(parts)
	bases, signed := make([]edwards.Niels, size), make([]edwards.Signed, size)
	for k := range parts {
		first := k * size
		n := min(size, len(points)-first)
		parallel.For(n, 4*batch, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				bases[i].SetAffine(points[first+i].affine())
				signed[i] = edwards.SignedOf(&exponents[first+i])
			}
		})
		parts[k] = edwards.WeightedSum(bases[:n], signed[:n])
	}
	return total(parts)
}
