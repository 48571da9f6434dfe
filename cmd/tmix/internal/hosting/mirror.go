package hosting

import (
	"context"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/site"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

func MirrorCommand(a *cli.App) *cobra.Command {
	var address site.Address
	cmd := &cobra.Command{
		Use:   "mirror DIR [--listen HOST:PORT]",
		Short: "Follow the board, check everything, and keep a copy of the log",
		Long: `Keep a copy of the board's log in a folder until stopped, and check every post as
tmix audit does. The copy is only ever added to. Whatever takes an archive with
--from takes the folder too, even while it grows. If the board contradicts the
copy, the copy is kept as evidence, and the status is 1.

With --listen, also serve the public site, and print its address. There anyone
can watch the election, check a receipt and download the evidence.`,
		Example: "  tmix mirror copy --listen 0.0.0.0:443 --tls-cert cert.pem --tls-key key.pem",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return runMirror(ctx, a, args[0], address) }),
	}
	address.AddFlags(cmd.Flags())
	return cmd
}

func runMirror(ctx context.Context, a *cli.App, dir string, address site.Address) error {
	a.BecomeService()
	source, err := a.OpenSource("")
	if err != nil {
		return err
	}
	var server *site.Server
	if address.Wanted() {
		if server, err = site.Listen(address, a.Logger); err != nil {
			return err
		}
		a.AtEnd(server.Close)
	}
	config := a.Config(source.Manifest, nil)
	if config.Mirror, err = a.OpenMirror(dir, source.Manifest); err != nil {
		return err
	}
	// If the site fails, so does the mirror.
	group, ctx := errgroup.WithContext(ctx)
	var keeper *agent.Keeper
	var public *site.Site
	if server == nil {
		keeper, err = agent.NewKeeper(config, source.Source)
	} else if public, keeper, err = site.OfMirror(config, dir, source.Source, nil); err == nil {
		context.AfterFunc(ctx, func() { _ = server.Close() })
		group.Go(func() error { return server.Serve(public) })
		err = a.Print(map[string]string{"url": server.URL()}, new(view.Text).Line("%s", server.URL()))
	}
	if err != nil {
		return err
	}
	a.Logger.Info("mirroring", "folder", dir, "messages", config.Mirror.Len())
	told := -1
	rested := func(m *protocols.Machine) error {
		if public != nil {
			public.Rested(m)
		}
		if posts, running := m.Head(); posts != told && keeper.State() == agent.MirrorLive {
			a.Logger.Info("copied", "posts", posts, "running_hash", running.Short())
			told = posts
		}
		return nil
	}
	group.Go(func() error { return keeper.Run(ctx, rested) })
	return a.EndService("mirror", group.Wait())
}
