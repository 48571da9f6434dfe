// Tmix runs a traceable mixnet: it mixes encrypted rows verifiably, and answers
// limited questions about which input became which output.
//
// This package only wires the commands together: start with commands, in root.go.
// They live under internal, in packages by who runs them. Each command reads and
// checks its input, calls package agent or querier, and writes the result.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
)

// A long computation cannot be interrupted, but is safe to abandon: nothing is
// posted before it is journalled. A signal leaves this long for a tidy stop.
const stopGrace = 2 * time.Second

func main() {
	abortOnCrash()
	cli.TuneCollector()
	a := cli.NewApp(os.Stdin, os.Stdout, os.Stderr)
	a.Version = version()
	ctx, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	done := make(chan error, 1)
	go func() { done <- execute(ctx, a, os.Args[1:]) }()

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
	os.Exit(a.Finish(err, ctx.Err() != nil))
}
