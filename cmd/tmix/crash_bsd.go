//go:build unix && !linux

package main

func forbidDumps() error { return nil }
