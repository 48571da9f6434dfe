package edwards

import (
	"math"
	"slices"
	"sync"

	"github.com/tracemix/tmix/internal/parallel"
)

// All in this file takes variable time.

const (
	fewPoints = 32 // below this, buckets cost more than they save
	maxWidth  = 15
)

// WeightedSum returns the sum of each point times its scalar, by Pippenger's
// method. The cores share out the windows.
func WeightedSum(points []Niels, scalars []Signed) Extended {
	if len(points) < fewPoints {
		var sum [1]Extended
		NewCombination(scalars).Sums(sum[:], points)
		return sum[0]
	}
	width, windows := plan(scalars)
	sums := make([]Extended, windows)
	parallel.Each(windows, func(w int) {
		s := sorters.Get().(*sorter)
		defer sorters.Put(s)
		sums[w] = windowSum(points, s.sort(scalars, w*width, width), width)
	})
	sum := Identity()
	for w := windows - 1; w >= 0; w-- {
		sum.Double(width)
		sum.Add(&sums[w])
	}
	return sum
}

// plan returns the cheapest width. A bucket costs as much as two digits.
func plan(scalars []Signed) (width, windows int) {
	var ofLength [orderBits + 1]int
	longest := 0
	for i := range scalars {
		ofLength[scalars[i].bits]++
		longest = max(longest, scalars[i].bits)
	}
	least := math.MaxInt
	for w := 2; w <= maxWidth; w++ {
		digits := func(bits int) int { return (bits + w - 1) / w }
		cost := 2 * digits(longest) << (w - 1)
		for bits, n := range ofLength {
			cost += n * digits(bits)
		}
		if cost < least {
			least, width, windows = cost, w, digits(longest)
		}
	}
	return width, windows
}

// A term is one point's digit in one window. Its size is its bucket.
type term struct {
	point        int32
	size, negate uint16
}

// A sorter is room to sort terms in.
type sorter struct {
	terms, sorted []term
	starts        [1<<(maxWidth-1) + 1]int32
}

var sorters = sync.Pool{New: func() any { return new(sorter) }}

// sort returns a window's terms, largest first. Only those that make up a
// multiple of Lanes have size zero.
func (s *sorter) sort(scalars []Signed, position, width int) []term {
	terms, starts := slices.Grow(s.terms[:0], len(scalars)+Lanes), s.starts[:1<<(width-1)+1]
	clear(starts)
	for i := range scalars {
		if d := scalars[i].booth(position, width); d != 0 {
			sign := int(int64(d) >> 63)
			size := d ^ sign - sign
			terms = append(terms, term{int32(i), uint16(size), uint16(sign & 1)})
			starts[size]++
		}
	}
	for len(terms)%Lanes != 0 {
		terms = append(terms, term{})
	}
	var start int32
	for size := len(starts) - 1; size >= 0; size-- {
		starts[size], start = start, start+starts[size]
	}
	sorted := slices.Grow(s.sorted[:0], len(terms))[:len(terms)]
	for _, t := range terms {
		sorted[starts[t.size]] = t
		starts[t.size]++
	}
	s.terms, s.sorted = terms, sorted
	return sorted
}

// windowSum weighs the points by sorted terms. Each lane keeps a running sum of
// an eighth of them, which counts once for every step down in size. So no
// bucket is ever stored.
func windowSum(points []Niels, terms []term, width int) Extended {
	const ahead = 2 // how many turns early a point is fetched
	sum, turns := Identity(), len(terms)/Lanes
	var running [Lanes]Extended
	var sizes [Lanes]uint16
	var g gang
	var a addends
	setIdentity(running[:])
	g.start(running[:])
	for turn := range turns {
		for lane := range Lanes {
			i := lane*turns + turn
			prefetch(&points[terms[min(i+ahead, len(terms)-1)].point])
			t := terms[i]
			if sizes[lane] > t.size {
				p := g.read(lane)
				for range sizes[lane] - t.size {
					sum.Add(p)
				}
			}
			sizes[lane], a.points[lane], a.negate[lane] = t.size, &points[t.point], uint64(t.negate)
		}
		g.add(&a)
	}

	// Each running sum has still to count as often as its last size.
	g.readAll()
	rest := Identity()
	for bit := width - 1; bit >= 0; bit-- {
		rest.Double(1)
		for lane, size := range sizes {
			if size>>bit&1 == 1 {
				rest.Add(&running[lane])
			}
		}
	}
	sum.Add(&rest)
	return sum
}
