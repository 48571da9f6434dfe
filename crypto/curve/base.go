package curve

import (
	"sync"
	"sync/atomic"
)

// tableSteps lists the widths that a base's table goes through, each with the
// number of uses that would about have paid for it. The last takes 3.9 MB.
var tableSteps = [...]struct {
	uses  int64
	width int
}{{8, 5}, {128, 8}, {1024, 10}, {8192, 13}}

// fewLookups is the least number of lookups that repays an inversion for each window.
const fewLookups = 16

// A Base is a point that is raised to many exponents. It keeps a table of its
// powers, which grows with use to at most 4 MB. It is safe for concurrent use.
type Base struct {
	point   Point
	uses    atomic.Int64
	table   atomic.Pointer[table]
	growing sync.Mutex
}

// NewBase returns p as a Base. It computes nothing yet.
func NewBase(p Point) *Base { return &Base{point: p} }

// Point returns the base itself.
func (b *Base) Point() Point { return b.point }

// Exp returns b^s.
func (b *Base) Exp(s Scalar) Point { return b.exp(b.tableFor(1), &s) }

// ExpEach returns b^s[i] for each i. On long lists it is faster than [Base.Exp].
func (b *Base) ExpEach(s []Scalar) []Point {
	t := b.tableFor(len(s))
	powers := make([]Point, len(s))
	inBatches(len(s), adderSize, func(lo, hi int) {
		if t == nil || hi-lo < fewLookups {
			for i := lo; i < hi; i++ {
				powers[i] = b.exp(t, &s[i])
			}
			return
		}
		lookups := make([]lookup, hi-lo)
		for i := range lookups {
			lookups[i] = lookup{t, newExponent(&s[lo+i])}
		}
		withAdder(func(a *adder) { a.lookUp(powers[lo:hi], lookups) })
	})
	return powers
}

func (b *Base) exp(t *table, s *Scalar) Point {
	if t == nil {
		return interleave([]Point{b.point}, []Scalar{*s})
	}
	return t.multiple(newExponent(s))
}

// tableFor counts n more uses and returns the table that they have earned, if any.
func (b *Base) tableFor(n int) *table {
	uses, width := b.uses.Add(int64(n)), 0
	for _, step := range tableSteps {
		if uses >= step.uses {
			width = step.width
		}
	}
	if t := b.table.Load(); width == 0 || t != nil && t.width >= width {
		return t
	}
	b.growing.Lock()
	defer b.growing.Unlock()
	if t := b.table.Load(); t == nil || t.width < width {
		b.table.Store(newTable(b.point, width))
	}
	return b.table.Load()
}

func newTable(p Point, width int) *table {
	var tables []table
	withAdder(func(a *adder) { tables = a.startTables([]Point{p}, width) })
	windows := tableWindows(width)
	inBatches(windows, windows, func(lo, hi int) {
		withAdder(func(a *adder) { a.fillWindows(tables, lo, hi) })
	})
	return &tables[0]
}
