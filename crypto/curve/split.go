package curve

import (
	"runtime"
	"sync/atomic"

	"github.com/tracemix/tmix/internal/parallel"
)

// inBatches calls body, on all cores, on ranges of at most limit rows that
// cover [0, n). The ranges are as long as they can be while giving each core
// the same number of them, since the rows of a range share their inversions.
func inBatches(n, limit int, body func(lo, hi int)) {
	cores := runtime.GOMAXPROCS(0)
	batches := cores * max(1, ceilDiv(n, cores*limit))
	parallel.For(n, ceilDiv(n, batches), body)
}

// firstIndex returns the least index below n that is bad, or -1. It calls bad
// on all cores: on every index before that one, and on few after it.
func firstIndex(n, grain int, bad func(i int) bool) int {
	var first atomic.Int64
	first.Store(int64(n))
	parallel.For(n, grain, func(lo, hi int) {
		for i := int64(lo); i < min(int64(hi), first.Load()); i++ {
			if bad(int(i)) {
				for seen := first.Load(); i < seen; seen = first.Load() {
					first.CompareAndSwap(seen, i)
				}
			}
		}
	})
	if i := int(first.Load()); i < n {
		return i
	}
	return -1
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
