package edwards

import (
	"math"
	"runtime"

	"github.com/tracemix/tmix/internal/parallel"
)

// All in this file takes variable time.

const (
	fewPoints = 48 // below this, buckets cost more than they save
	maxWidth  = 15
)

// A Combination is a few scalars, made ready to weigh many lists of points.
type Combination []step

// A step doubles the sum, and then adds or subtracts one point.
type step struct {
	doublings, point int
	negate           uint64
}

const noPoint = -1

// NewCombination lays out the scalars' digits along one chain of doublings.
func NewCombination(scalars []Signed) (c Combination) {
	digits, length := make([][]int8, len(scalars)), 0
	for k := range scalars {
		digits[k] = scalars[k].nonAdjacent()
		length = max(length, len(digits[k]))
	}
	doublings := 0
	for position := length - 1; position >= 0; position-- {
		doublings += min(len(c), 1)
		for k, own := range digits {
			if position < len(own) && own[position] != 0 {
				c = append(c, step{doublings, k, uint64(own[position]) >> 63})
				doublings = 0
			}
		}
	}
	return append(c, step{doublings, noPoint, 0})
}

// Sum returns the sum of each point times its scalar.
func (c Combination) Sum(points []Niels) Extended {
	sum := Identity()
	for _, s := range c {
		sum.Double(s.doublings)
		if s.point != noPoint {
			sum.AddNiels(&points[s.point], s.negate)
		}
	}
	return sum
}

// WeightedSum returns the sum of each point times its scalar, by Pippenger's
// method. The cores share out the windows.
func WeightedSum(points []Niels, scalars []Signed) Extended {
	if len(points) < fewPoints {
		return NewCombination(scalars).Sum(points)
	}
	width, windows := plan(scalars)
	sums := make([]Extended, windows)
	spare := make(chan []Extended, runtime.GOMAXPROCS(0))
	for range cap(spare) {
		spare <- nil
	}
	parallel.Each(windows, func(w int) {
		buckets := <-spare
		if buckets == nil {
			buckets = make([]Extended, 1<<(width-1))
		}
		sums[w] = windowSum(buckets, points, scalars, w*width, width)
		spare <- buckets
	})
	sum := Identity()
	for w := windows - 1; w >= 0; w-- {
		sum.Double(width)
		sum.Add(&sums[w])
	}
	return sum
}

// plan returns the width that needs the fewest field multiplications: 7 for a
// digit and 18 for a bucket.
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
		cost := 18 * digits(longest) << (w - 1)
		for bits, n := range ofLength {
			cost += 7 * n * digits(bits)
		}
		if cost < least {
			least, width, windows = cost, w, digits(longest)
		}
	}
	return width, windows
}

// windowSum weighs the points by their scalars' digits at one position.
func windowSum(buckets []Extended, points []Niels, scalars []Signed, position, width int) Extended {
	identity := Identity()
	for b := range buckets {
		buckets[b] = identity
	}
	// Each addition waits one turn, while its bucket is fetched.
	var bucket *Extended
	var point *Niels
	var negate uint64
	used := 0
	for i := range scalars {
		if scalars[i].bits <= position {
			continue
		}
		d := scalars[i].booth(position, width)
		if d == 0 {
			continue
		}
		sign := int(int64(d) >> 63)
		size := d ^ sign - sign
		next := &buckets[size-1]
		prefetch(&next.X)
		if bucket != nil {
			bucket.AddNiels(point, negate)
		}
		bucket, point, negate, used = next, &points[i], uint64(sign&1), max(used, size)
	}
	if bucket != nil {
		bucket.AddNiels(point, negate)
	}

	running, sum := identity, identity
	for b := used - 1; b >= 0; b-- {
		running.Add(&buckets[b])
		sum.Add(&running)
	}
	return sum
}
