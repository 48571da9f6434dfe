package ristretto

import (
	"slices"

	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
)

// Match reports for each i whether want's power i is factors[i]·points[i]^exponents[i],
// as in a Schnorr proof. It takes variable time.
//
// It raises both sides to a number that leaves each point an exponent of half
// the length, which halves the doublings (Antipa and others, 2005).
func Match(want Powers, factors, points []Point, exponents []Scalar) []bool {
	n := rows(factors, []Powers{want})
	mustMatch(n, len(points))
	mustMatch(n, len(exponents))
	raised := slices.Clone(want.Exponents)
	got := collect(n, func(lo int, results []edwards.Extended) {
		var pair [2]edwards.Niels
		var d, short Scalar
		for k := range results {
			i := lo + k
			_, _ = d.SetCanonicalBytes(edwards.Denominator(&exponents[i])) // It is far below ℓ.
			raised[i].Multiply(&raised[i], &d)
			pair[0].SetAffine(factors[i].affine())
			pair[1].SetAffine(points[i].affine())
			signed := []edwards.Signed{edwards.SignedOf(&d), edwards.SignedOf(short.Multiply(&exponents[i], &d))}
			edwards.NewCombination(signed).Sums(results[k:k+1], pair[:])
		}
	})
	matches := make([]bool, n)
	for i, p := range MulExpVarTime(nil, Powers{want.Base, raised}) {
		matches[i] = p.Equal(got[i])
	}
	return matches
}
