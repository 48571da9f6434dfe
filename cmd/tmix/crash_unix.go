//go:build unix

package main

import (
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// abortOnCrash makes a panic or a failure of the runtime end with SIGABRT. Go's
// own status is 2, which here means bad usage, and which no supervisor should
// retry. The signal would dump the seed with the core, so dumps are turned off.
func abortOnCrash() {
	if unix.Setrlimit(unix.RLIMIT_CORE, &unix.Rlimit{}) == nil && forbidDumps() == nil {
		debug.SetTraceback("crash")
	}
}
