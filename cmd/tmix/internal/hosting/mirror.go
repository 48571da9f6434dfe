package hosting

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/protocols"
)

func MirrorCommand(a *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "mirror DIR",
		Short: "Follow the board, check everything, and keep a copy of the log",
		Long: `Keep a copy of the board's log in a folder until stopped, and check every post as
tmix audit does. The copy is only ever added to. Whatever takes an archive with
--from takes the folder too, even while it grows. If the board contradicts the
copy, the copy is kept as evidence, and the status is 1.`,
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return runMirror(ctx, a, args[0]) }),
	}
}

func runMirror(ctx context.Context, a *cli.App, dir string) error {
	a.BecomeService()
	source, err := a.OpenSource("")
	if err != nil {
		return err
	}
	config := a.Config(source.Manifest, nil)
	if config.Mirror, err = a.OpenMirror(dir, source.Manifest); err != nil {
		return err
	}
	keeper, err := agent.NewKeeper(config, source.Source)
	if err != nil {
		return err
	}
	a.Logger.Info("mirroring", "folder", dir, "messages", config.Mirror.Len())
	told := -1
	err = keeper.Run(ctx, func(m *protocols.Machine) error {
		if posts, running := m.Head(); posts != told && keeper.State() == agent.MirrorLive {
			a.Logger.Info("copied", "posts", posts, "running_hash", running.Short())
			told = posts
		}
		return nil
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w; without --timeout, mirror runs until it is stopped", err)
	} else if errors.Is(err, context.Canceled) {
		a.Logger.Info("stopping")
	}
	return err
}
