//go:build !unix

package main

// abortOnCrash does nothing here: Windows might send a dump, seed and all, to its maker.
func abortOnCrash() {}
