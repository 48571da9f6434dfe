package main

import "golang.org/x/sys/unix"

// forbidDumps is needed because Linux ignores the limit when it pipes a core to a program.
func forbidDumps() error { return unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0) }
