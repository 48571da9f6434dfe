package ristretto

import (
	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/internal/parallel"
)

// singleComb suits a point that is raised once.
var singleComb = edwards.Comb{Teeth: 5, Spacing: 51}

// combGrain is how many points have their tables built and used together.
const combGrain = 16

// ExpAll returns, for each exponent, the list of all the points raised to it,
// in constant time. The exponents share most of the work on each point.
func ExpAll(points []Point, exponents ...Scalar) [][]Point {
	// More exponents pay for larger tables, which leave each less to do.
	comb := singleComb
	if len(exponents) > 4 {
		comb = edwards.Comb{Teeth: 5, Spacing: 17}
	}
	lists, recoded := make([][]Point, len(exponents)), recode(exponents)
	for k := range lists {
		lists[k] = make([]Point, len(points))
	}
	parallel.For(len(points), combGrain, func(lo, hi int) {
		tables, giveBack := tablesOf(comb, points[lo:hi])
		defer giveBack()
		n := hi - lo
		results := make([]edwards.Extended, n*len(exponents))
		for k := range recoded {
			comb.Multiply(results[k*n:][:n], tables, recoded[k:k+1])
		}
		edwards.Normalize(results, func(i int, a edwards.Affine) { lists[i/n][lo+i%n] = pointOf(a) })
	})
	return lists
}

// ExpEach returns points[i]^exponents[i] for each i, in constant time.
func ExpEach(points []Point, exponents []Scalar) []Point {
	mustMatch(len(points), len(exponents))
	powers := make([]Point, len(points))
	parallel.For(len(points), combGrain, func(lo, hi int) {
		tables, giveBack := tablesOf(singleComb, points[lo:hi])
		defer giveBack()
		results := make([]edwards.Extended, hi-lo)
		singleComb.Multiply(results, tables, recode(exponents[lo:hi]))
		store(powers[lo:hi], results)
	})
	return powers
}

func tablesOf(comb edwards.Comb, points []Point) (tables []edwards.Niels, giveBack func()) {
	bases := make([]edwards.Affine, len(points))
	for i := range bases {
		bases[i] = *points[i].affine()
	}
	tables, giveBack = tablesRoom.Borrow(len(points) * comb.Size())
	return comb.Tables(tables, bases...), giveBack
}

func recode(exponents []Scalar) []edwards.Recoded {
	recoded := make([]edwards.Recoded, len(exponents))
	for i := range recoded {
		recoded[i] = edwards.Recode(&exponents[i])
	}
	return recoded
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
		rows, giveBack := tablesRoom.Borrow(len(results) * len(lists))
		defer giveBack()
		for i := range results {
			for k, list := range lists {
				rows[i*len(lists)+k].SetAffine(list[lo+i].affine())
			}
		}
		combination.Sums(results, rows)
	})
}

// maxTerms bounds the working memory of [MultiExp] at 9 MB, and 1 MB for each core.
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
	bases, giveBackBases := basesRoom.Borrow(size)
	defer giveBackBases()
	signed, giveBackSigned := signedRoom.Borrow(size)
	defer giveBackSigned()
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
