package curve

import (
	"sync"

	"github.com/tracemix/tmix/internal/parallel"
)

// Mul returns a[i]·b[i] for each i.
func Mul(a, b []Point) []Point { return addRows(a, b, false) }

// Div returns a[i]/b[i] for each i.
func Div(a, b []Point) []Point { return addRows(a, b, true) }

func addRows(p, q []Point, negative bool) []Point {
	mustPair(len(p), len(q))
	sums := make([]Point, len(p))
	parallel.For(len(p), adderSize, func(lo, hi int) {
		withAdder(func(a *adder) {
			for i := lo; i < hi; i++ {
				a.addSigned(&sums[i], &p[i], &q[i], negative)
			}
		})
	})
	return sums
}

// Product returns the product of the points; that of none is the identity.
func Product(points []Point) Point {
	var (
		mutex sync.Mutex
		total jacobian
	)
	parallel.For(len(points), 4*adderSize, func(lo, hi int) {
		rest := foldHalves(points[lo:hi])
		mutex.Lock()
		defer mutex.Unlock()
		for i := range rest {
			total.AddMixed(&rest[i])
		}
	})
	return affine(&total)
}

// foldHalves returns a list with the same sum, halved for as long as that
// repays an inversion.
func foldHalves(points []Point) []Point {
	const fewest = 32
	if len(points) < fewest {
		return points
	}
	sums := make([]Point, ceilDiv(len(points), 2))
	withAdder(func(a *adder) {
		for len(points) >= fewest {
			pairs, kept := len(points)/2, ceilDiv(len(points), 2)
			sums[kept-1] = points[kept-1] // the middle one may have no partner
			for i := range pairs {
				a.add(&sums[i], &points[i], &points[kept+i])
			}
			a.flush()
			points = sums[:kept]
		}
	})
	return points
}

func affine(p *jacobian) Point { return *new(Point).FromJacobian(p) }
