// Package ristretto is the group ristretto255 of RFC 9496, written
// multiplicatively. Its operations take lists, which they spread over all cores.
// A call costs about one field inversion however short its lists are, so one
// call for a list is much cheaper than one for each point.
//
// Everything takes constant time, except where it says otherwise: [MultiExp],
// [Combine], [MulExpVarTime], [Embed] and [ScalarOf]. Parsing shows which
// encodings are valid. Lists that go together must be equally long, or the call
// panics; only the Parse functions are meant for bytes of unchecked length.
package ristretto

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/ristretto/internal/edwards"
	"github.com/tracemix/tmix/crypto/ristretto/internal/field"
	"github.com/tracemix/tmix/internal/parallel"
)

// batch is how many points a core takes at a time, to share one inversion.
const batch = 256

// A Point is an element of the group, in 64 bytes. The zero value is the
// identity. One element has several forms, so compare with [Point.Equal].
type Point struct {
	_ [0]func()
	// A point of the curve, with the lowest bit of y flipped for the zero value's sake.
	flipped edwards.Affine
}

func pointOf(a edwards.Affine) Point {
	a.Y[0] ^= 1
	return Point{flipped: a}
}

func (p *Point) affine() *edwards.Affine {
	a := p.flipped
	a.Y[0] ^= 1
	return &a
}

// Equal reports whether p and q are one element (RFC 9496, 4.3.3).
func (p Point) Equal(q Point) bool {
	var s, t field.Element
	a, b := p.affine(), q.affine()
	same := s.Mul(&a.X, &b.Y).Equal(t.Mul(&a.Y, &b.X))
	rotated := s.Mul(&a.Y, &b.Y).Equal(t.Mul(&a.X, &b.X))
	return same|rotated == 1
}

// IsIdentity reports whether p is the identity.
func (p Point) IsIdentity() bool { return p.Equal(Point{}) }

// Mul returns a[i]·b[i] for each i.
func Mul(a, b []Point) []Point { return mul(a, b, 0) }

// Div returns a[i]/b[i] for each i.
func Div(a, b []Point) []Point { return mul(a, b, 1) }

func mul(a, b []Point, invert uint64) []Point {
	mustMatch(len(a), len(b))
	return collect(len(a), func(lo int, results []edwards.Extended) {
		var q edwards.Niels
		for i := range results {
			results[i].SetAffine(a[lo+i].affine()).AddNiels(q.SetAffine(b[lo+i].affine()), invert)
		}
	})
}

// Product multiplies all the points.
func Product(points ...Point) Point {
	const grain = 16 * batch
	parts := parallel.Map((len(points)+grain-1)/grain, func(k int) edwards.Extended {
		var q edwards.Niels
		part := edwards.Identity()
		for i := k * grain; i < min((k+1)*grain, len(points)); i++ {
			part.AddNiels(q.SetAffine(points[i].affine()), 0)
		}
		return part
	})
	return total(parts)
}

// total multiplies the parts of one result.
func total(parts []edwards.Extended) Point {
	var result [1]Point
	product := edwards.Identity()
	for i := range parts {
		product.Add(&parts[i])
	}
	store(result[:], []edwards.Extended{product})
	return result[0]
}

// collect returns n points. It has compute fill in a batch at a time, from lo on.
func collect(n int, compute func(lo int, results []edwards.Extended)) []Point {
	points := make([]Point, n)
	parallel.For(n, batch, func(lo, hi int) {
		results, giveBack := resultsRoom.Borrow(hi - lo)
		defer giveBack()
		compute(lo, results)
		store(points[lo:hi], results)
	})
	return points
}

var (
	resultsRoom edwards.Pool[edwards.Extended]
	tablesRoom  edwards.Pool[edwards.Niels]
	basesRoom   edwards.Pool[edwards.Niels]
	signedRoom  edwards.Pool[edwards.Signed]
)

func store(points []Point, results []edwards.Extended) {
	edwards.Normalize(results, func(i int, a edwards.Affine) { points[i] = pointOf(a) })
}

func mustMatch(a, b int) {
	if a != b {
		panic(fmt.Sprintf("ristretto: lists of %d and %d do not go together", a, b))
	}
}
