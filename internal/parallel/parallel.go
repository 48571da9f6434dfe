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

// Each calls body for every index below n. It suits bodies of a microsecond
// or more; cheaper ones should use [For].
func Each(n int, body func(i int)) {
	For(n, 1, func(i, _ int) { body(i) })
}

// Map returns f(0), f(1), …, f(n-1), computed as by [Each].
func Map[T any](n int, f func(i int) T) []T {
	results := make([]T, n)
	Each(n, func(i int) { results[i] = f(i) })
	return results
}
