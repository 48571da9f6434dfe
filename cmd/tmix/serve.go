package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/wire"
)

type serveFlags struct {
	trustModulus, trustJournal bool
	metrics                    string
}

func newServeCommand(a *app) *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run a mix-server until stopped (server)",
		Long: `Follow the board, verify what the others post, and post each step that falls to
this server: keys, the mix, and the queries that the policy allows. It may be
stopped or killed at any moment, and goes on where it was when started again.`,
		GroupID: groupMix,
		Args:    takes(0, 0),
		RunE:    a.run(func(ctx context.Context, _ []string) error { return a.serve(ctx, f) }),
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.trustModulus, "trust-modulus", false, "accept a modulus other than the default; whoever knows its factors can read every input")
	flags.BoolVar(&f.trustJournal, "trust-journal", false, "go on although the board has posts of this server's that its home lacks, as after a restore")
	flags.StringVar(&f.metrics, "metrics", "", "offer /healthz and Prometheus /metrics on this `address`, HOST:PORT")
	return cmd
}

func (a *app) serve(ctx context.Context, f serveFlags) error {
	a.becomeService()
	tuneServerCollector()
	config, err := a.party(wire.Server)
	if err != nil {
		return err
	}
	config.TrustModulus, config.TrustJournal = f.trustModulus, f.trustJournal
	name := config.Home.Signer().Identity().Name
	if f.metrics != "" {
		metrics := newMetrics(config.Manifest, name)
		if err := a.offerMetrics(f.metrics, metrics); err != nil {
			return fmt.Errorf("--metrics: %w", err)
		}
		config.Observe = metrics.observe
	}
	server, err := a.join(ctx, config, wire.Server)
	if err != nil {
		return err
	}
	a.logger.Info("serving", "name", name, "version", version())
	if err = server.Serve(ctx); errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w; without --timeout, serve runs until it is stopped", err)
	} else if errors.Is(err, context.Canceled) {
		a.logger.Info("stopping")
	}
	return err
}
