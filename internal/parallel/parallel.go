// Package parallel spreads loops over all cores. Start with [For].
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls body on ranges [lo, hi) that together cover [0, n) once, and
// returns when all calls have. No range is longer than grain. Workers take
// ranges as they fall idle, so uneven work still fills every core.
func For(n, grain int, body func(lo, hi int)) {
	grain = max(grain, 1)
	var next atomic.Int64
	work := func() {
		for {
			lo := int(next.Add(int64(grain))) - grain
			if lo >= n {
				return
			}
			body(lo, min(lo+grain, n))
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), (n+grain-1)/grain) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// Each calls body for every index below n. A worker takes several at a time from
// a long list, since cores that take neighbours fight over cache lines.
func Each(n int, body func(i int)) {
	const turnsEach = 64
	For(n, n/(turnsEach*runtime.GOMAXPROCS(0)), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			body(i)
		}
	})
}

// Map returns f(0), f(1), …, f(n-1), computed as by [Each].
func Map[T any](n int, f func(i int) T) []T {
	results := make([]T, n)
	Each(n, func(i int) { results[i] = f(i) })
	return results
}
