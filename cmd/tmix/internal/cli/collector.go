package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	runtimemetrics "runtime/metrics"
	"sync/atomic"
)

// Most of the heap is lists without pointers, which are cheap to collect around,
// and memory is what limits the size of a mix. So unless GOGC is set, garbage may
// reach only a small share of the live heap, or a fixed size if that is more.
const (
	garbagePercent     = 13
	garbageBytes       = 96 << 20
	serverGarbageBytes = 20 << 20 // since it runs for long
)

var garbageAllowed atomic.Uint64

// TuneCollector is called once, at the start.
func TuneCollector() {
	if garbageAllowed.Store(garbageBytes); os.Getenv("GOGC") == "" {
		fitCollector()
	}
}

// TuneServerCollector lowers the allowance.
func TuneServerCollector() { garbageAllowed.Store(serverGarbageBytes) }

// fitCollector fits the allowance to the live heap, now and after each collection.
func fitCollector() {
	live, allowed := []runtimemetrics.Sample{{Name: "/gc/heap/live:bytes"}}, garbageAllowed.Load()
	runtimemetrics.Read(live)
	percent := 100 * allowed / max(live[0].Value.Uint64(), allowed)
	debug.SetGCPercent(max(int(percent), garbagePercent))
	runtime.AddCleanup(new([64]byte), func(struct{}) { fitCollector() }, struct{}{})
}
