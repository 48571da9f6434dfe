package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	runtimemetrics "runtime/metrics"
)

// Most of the heap is lists without pointers, which are cheap to collect around.
// So the collector runs more often than Go's default, unless GOGC is set.
const (
	garbagePercent = 25

	// A server's memory is what limits the size of a mix.
	serverGarbagePercent = 8
	serverGarbageBytes   = 20 << 20 // or this, if it is more
)

func TuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
}

// TuneServerCollector fits the allowance to the live heap, now and after each collection.
func TuneServerCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []runtimemetrics.Sample{{Name: "/gc/heap/live:bytes"}}
	runtimemetrics.Read(live)
	percent := 100 * serverGarbageBytes / max(live[0].Value.Uint64(), serverGarbageBytes)
	debug.SetGCPercent(max(int(percent), serverGarbagePercent))
	runtime.AddCleanup(new([64]byte), func(struct{}) { TuneServerCollector() }, struct{}{})
}
