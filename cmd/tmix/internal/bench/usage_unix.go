//go:build unix

package bench

import (
	"fmt"
	"syscall"
	"time"
)

// usage returns the process's CPU time, and the most memory that it has had resident.
func usage() (cpu time.Duration, peak int64) {
	var self syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &self) // fails only for bad arguments
	cpu = time.Duration(self.Utime.Nano() + self.Stime.Nano())
	// On Linux, Maxrss starts at the parent's.
	if _, err := fmt.Sscanf(procValue("/proc/self/status", "VmHWM"), "%d kB", &peak); err == nil {
		return cpu, peak * 1024
	}
	return cpu, int64(self.Maxrss) //nolint:unconvert // 32 bits on some systems; bytes on macOS
}
