package bench

import (
	"runtime"
	"syscall"
	"time"
)

// usage returns the process's CPU time, and the memory that Go has taken from
// the system, which never falls.
func usage() (cpu time.Duration, peak int64) {
	var created, exited, kernel, user syscall.Filetime
	self, _ := syscall.GetCurrentProcess()                               // a constant
	_ = syscall.GetProcessTimes(self, &created, &exited, &kernel, &user) // always allowed on it
	for _, t := range []syscall.Filetime{kernel, user} {
		cpu += time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime)) * 100 * time.Nanosecond
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return cpu, int64(memory.Sys)
}
