// Tmix runs a traceable mixnet: it mixes encrypted rows verifiably, and answers
// limited questions about which input became which output. docs/commands.md is
// the reference.
//
// Start with commands, in root.go. Each command has a file, which reads and
// checks its input, calls package agent or querier, and writes the result. An
// app holds what they share: the common flags, the console and the way to the board.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A long computation cannot be interrupted, but is safe to abandon: nothing is
// posted before it is journalled. A signal leaves this long for a tidy stop.
const stopGrace = 2 * time.Second

func main() {
	tuneCollector()
	a := newApp(os.Stdin, os.Stdout, os.Stderr)
	ctx, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	done := make(chan error, 1)
	go func() { done <- a.execute(ctx, os.Args[1:]) }()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		restoreSignals() // so that a second one kills at once
		select {
		case err = <-done:
		case <-time.After(stopGrace):
			err = context.Canceled
		}
	}
	os.Exit(a.finish(err, ctx.Err() != nil))
}
