package serving

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/wire"
)

type serveFlags struct {
	trustModulus, trustJournal bool
	metrics, mirror            string
	patience                   time.Duration
}

func ServeCommand(a *cli.App) *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run a mix-server until stopped (server)",
		Long: `Follow the board, verify what the others post, and post each step that falls to
this server: keys, the mix, and the queries that the policy allows. It may be
stopped or killed at any moment, and goes on where it was when started again.`,
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return serve(ctx, a, f) }),
	}
	flags := cmd.Flags()
	flags.DurationVar(&f.patience, "patience", agent.DefaultPatience, "with a threshold, how long to wait for another server that has claimed a small step; a large step gets longer")
	flags.BoolVar(&f.trustModulus, "trust-modulus", false, "accept a modulus other than the default; whoever knows its factors can read every input")
	flags.BoolVar(&f.trustJournal, "trust-journal", false, "go on although the board has posts of this server's that its home lacks, as after a restore")
	flags.StringVar(&f.metrics, "metrics", "", "offer /healthz, /readyz and Prometheus /metrics on this `address`, HOST:PORT")
	flags.StringVar(&f.mirror, "mirror", "", "keep a copy of the log in this `folder`, from which a lost board can be rebuilt")
	return cmd
}

func serve(ctx context.Context, a *cli.App, f serveFlags) error {
	if f.patience <= 0 {
		return fmt.Errorf("--patience %s: it must be more than nothing, such as 30s", f.patience)
	}
	a.BecomeService()
	cli.TuneServerCollector()
	config, err := a.Party(wire.Server)
	if err != nil {
		return err
	}
	config.TrustModulus, config.TrustJournal, config.Patience = f.trustModulus, f.trustJournal, f.patience
	if f.mirror != "" {
		if config.Mirror, err = a.OpenMirror(f.mirror, config.Manifest); err != nil {
			return err
		}
	}
	name := config.Home.Signer().Identity().Name
	link, err := a.Board(config.Manifest, config.Home.Signer())
	if err != nil {
		return err
	}
	metrics := newMetrics(config.Manifest, name, a.Version, link)
	if f.metrics != "" {
		if err := a.OfferHealth(f.metrics, metrics.registry, metrics.ready); err != nil {
			return err
		}
		config.Observe = metrics.observe
		watching, stop := context.WithCancel(ctx)
		defer stop()
		go metrics.watch(watching)
	}
	server, err := agent.Join(ctx, config, link, wire.Server)
	if err != nil {
		return err
	}
	a.AtEnd(server.Leave)
	metrics.joined.Store(true)
	a.Logger.Info("serving", "name", name, "version", a.Version)
	return a.EndService("serve", server.Serve(ctx))
}
