package curve

import (
	"math/bits"
	"runtime"
	"sync"

	"github.com/tracemix/tmix/internal/parallel"
)

const (
	// bucketRows is how many rows go through the buckets at a time. It bounds
	// the scratch memory; longer lists would gain little.
	bucketRows = 1 << 15
	// cachedBuckets is how many buckets a core fills at a time, unless one
	// window needs more.
	cachedBuckets = 1 << 12
)

// A digitMatrix gives each of a list of points a digit in each of several windows.
type digitMatrix struct {
	points  []Point
	windows int
	largest int // bounds the digits' magnitudes
	digit   func(row, window int) int
}

// width is the number of bits in a digit's magnitude.
func (m *digitMatrix) width() int { return bits.Len(uint(m.largest)) }

// bitSums returns, at index window·width + j, the sum of the points whose
// digit in that window has bit j set in its magnitude. A point with a negative
// digit is subtracted.
//
// This is the heart of Pippenger's method. Sorting the points into a bucket
// for each magnitude first, a window costs one addition for each point and two
// for each bucket, whatever its width.
func (m *digitMatrix) bitSums() []Point {
	var (
		mutex sync.Mutex
		total []Point
	)
	// The cores get equal runs of cells, window after window, so they stay
	// balanced whatever the number of windows.
	rows := len(m.points)
	cells := rows * m.windows
	parallel.For(cells, max(adderSize, ceilDiv(cells, runtime.GOMAXPROCS(0))), func(lo, hi int) {
		sums := make([]Point, m.windows*m.width())
		withAdder(func(a *adder) { m.sumCells(a, sums, lo, hi) })
		mutex.Lock()
		defer mutex.Unlock()
		if total != nil {
			sums = Mul(total, sums)
		}
		total = sums
	})
	return total
}

// sumCells is bitSums for the cells window·rows + row in [lo, hi).
func (m *digitMatrix) sumCells(a *adder, sums []Point, lo, hi int) {
	rows, size := len(m.points), m.largest+1
	first, end := lo/rows, ceilDiv(hi, rows)
	together := min(max(1, cachedBuckets/size), end-first)
	buckets := make([]Point, together*size)
	c := newCollector(a, min(adderSize, hi-lo))
	for ; first < end; first += together {
		count := min(together, end-first)
		clear(buckets)
		for w := range count {
			window := first + w
			for row := max(0, lo-window*rows); row < min(rows, hi-window*rows); row++ {
				if digit := m.digit(row, window); digit != 0 {
					c.put(&buckets[w*size+max(digit, -digit)], &m.points[row], digit < 0)
				}
			}
		}
		c.settle()
		c.foldBuckets(sums[first*m.width():], buckets[:count*size], size, m.width())
	}
}

// foldBuckets turns each window's buckets into its bit sums. From the top bit
// down, a bucket with that bit set goes into the bit's sum, and into the bucket
// that is numbered like it but for that bit.
func (c *collector) foldBuckets(sums, buckets []Point, size, width int) {
	for j := width - 1; j >= 0; j-- {
		for w := range len(buckets) / size {
			window := buckets[w*size:][:min(size, 2<<j)]
			for k := 1 << j; k < len(window); k++ {
				c.put(&sums[w*width+j], &window[k], false)
				if rest := k - 1<<j; rest != 0 {
					c.adder.add(&window[rest], &window[rest], &window[k])
				}
			}
		}
		c.adder.flush()
	}
	c.settle()
}

// A collector adds points to buckets through an adder, in any order. A point
// that meets a full bucket takes the content away with it, and their sum is
// put back later. So no addition waits for another, and batches stay full even
// if all points go to one bucket.
type collector struct {
	adder   *adder
	carries []carry
}

// A carry is a sum on its way back to its bucket.
type carry struct {
	sum    Point
	bucket *Point
}

func newCollector(a *adder, size int) *collector {
	return &collector{adder: a, carries: make([]carry, 0, size)}
}

// put adds p or -p to the bucket, which is not to be read until settle.
func (c *collector) put(bucket, p *Point, negative bool) {
	c.place(bucket, p, negative)
	for len(c.carries) == cap(c.carries) {
		c.returnCarries()
	}
}

func (c *collector) place(bucket, p *Point, negative bool) {
	if isIdentity(bucket) {
		*bucket = signed(p, negative)
		return
	}
	c.carries = c.carries[:len(c.carries)+1]
	next := &c.carries[len(c.carries)-1]
	next.bucket = bucket
	c.adder.addSigned(&next.sum, bucket, p, negative)
	*bucket = Point{}
}

// returnCarries works in place: each carry causes at most one new one, which
// lands on a slot that has been read.
func (c *collector) returnCarries() {
	c.adder.flush()
	done := c.carries
	c.carries = done[:0]
	for i := range done {
		c.place(done[i].bucket, &done[i].sum, false)
	}
}

func (c *collector) settle() {
	for len(c.carries) > 0 {
		c.returnCarries()
	}
}

// cheapestWidth returns the window width, up to 14 bits, that costs least.
func cheapestWidth(cost func(width int) int) int {
	best := 2
	for width := 3; width <= 14; width++ {
		if cost(width) < cost(best) {
			best = width
		}
	}
	return best
}
