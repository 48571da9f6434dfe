package curve

import (
	"sync"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

// The unexported code speaks of the curve as its formulas do, additively: a
// product of points is a sum here, and a power a multiple.

// adderSize is how many additions share an inversion at most. Beyond it, the
// inversion's share is smaller than the cost of leaving the cache.
const adderSize = 512

// An adder adds affine points in batches that share one field inversion
// (Montgomery's trick), which leaves six multiplications for each addition.
// It is right for any points of the curve, in G1 or not.
//
// Operands are read when an addition is queued. The result is written at any
// time up to the next flush, and must not be used before.
type adder struct {
	queued  int
	product fp.Element // of the queued runs
	queue   [adderSize]addition
}

// An addition waits for its slope.
type addition struct {
	dst   *Point
	first Point
	xSum  fp.Element // of both operands
	run   fp.Element // the slope's denominator, never zero
	rise  fp.Element // its numerator, times the runs queued before it
}

var adders = sync.Pool{New: func() any { return new(adder) }}

// withAdder lends work an empty adder, and flushes it afterwards.
func withAdder(work func(*adder)) {
	a := adders.Get().(*adder)
	work(a)
	a.flush()
	adders.Put(a)
}

// isIdentity needs only y: the curve has odd order, so no point has y = 0.
func isIdentity(p *Point) bool { return p.Y.IsZero() }

// signed returns p, or -p if negative is set.
func signed(p *Point, negative bool) Point {
	q := *p
	if negative {
		q.Y.Neg(&q.Y)
	}
	return q
}

// add queues *dst = p + q.
func (a *adder) add(dst, p, q *Point) { a.addSigned(dst, p, q, false) }

// addSigned queues *dst = p + q, or p - q if negative is set.
func (a *adder) addSigned(dst, p, q *Point, negative bool) {
	if isIdentity(q) {
		*dst = *p
		return
	}
	if isIdentity(p) {
		*dst = signed(q, negative)
		return
	}
	next := &a.queue[a.queued]
	fieldSub(&next.run, &p.X, &q.X)
	if next.run.IsZero() {
		if p.Y.Equal(&q.Y) != negative {
			a.double(dst, p)
		} else {
			*dst = Point{}
		}
		return
	}
	if negative {
		fieldAdd(&next.rise, &p.Y, &q.Y)
	} else {
		fieldSub(&next.rise, &p.Y, &q.Y)
	}
	fieldAdd(&next.xSum, &p.X, &q.X)
	a.push(next, dst, p)
}

// double queues *dst = 2p.
func (a *adder) double(dst, p *Point) {
	if isIdentity(p) {
		*dst = Point{}
		return
	}
	next := &a.queue[a.queued]
	next.rise.Square(&p.X)
	fieldAdd(&next.xSum, &p.X, &p.X)
	fieldAdd(&next.run, &p.Y, &p.Y)
	fp.MulBy3(&next.rise)
	a.push(next, dst, p)
}

func (a *adder) push(next *addition, dst, first *Point) {
	next.dst, next.first = dst, *first
	if a.queued == 0 {
		a.product = next.run
	} else {
		next.rise.Mul(&next.rise, &a.product)
		a.product.Mul(&a.product, &next.run)
	}
	if a.queued++; a.queued == adderSize {
		a.flush()
	}
}

// flush completes the queued additions. It goes over them in several passes,
// so that the processor can overlap neighbouring multiplications.
func (a *adder) flush() {
	if a.queued == 0 {
		return
	}
	queue := a.queue[:a.queued]
	a.queued = 0
	inverse := a.product.Inverse(&a.product)
	for i := len(queue) - 1; i >= 0; i-- {
		s := &queue[i]
		s.rise.Mul(&s.rise, inverse) // now the slope
		inverse.Mul(inverse, &s.run)
	}
	for i := range queue {
		s := &queue[i]
		s.run.Square(&s.rise)
	}
	for i := range queue {
		s := &queue[i]
		fieldSub(&s.dst.X, &s.run, &s.xSum)
		fieldSub(&s.run, &s.first.X, &s.dst.X)
	}
	for i := range queue {
		s := &queue[i]
		s.run.Mul(&s.run, &s.rise)
	}
	for i := range queue {
		s := &queue[i]
		fieldSub(&s.dst.Y, &s.run, &s.first.Y)
		s.dst = nil // or a pooled adder would keep the caller's list alive
	}
}
