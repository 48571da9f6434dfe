package setup

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/wire"
)

func RejoinCommand(a *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "rejoin",
		Short: "Accept a rebuilt board, and post again what it lacks (any party but a server)",
		Long: `After tmix board --from, the board may lack this party's last posts, or others
that it has read, and its commands then stop with status 1. rejoin accepts the new
board, and posts the very same rows again, so that their receipts hold. It says
which posts must be made anew. It is safe to repeat.`,
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return rejoin(ctx, a) }),
	}
}

func rejoin(ctx context.Context, a *cli.App) error {
	config, err := a.Party(wire.Organiser | wire.Server | wire.Submitter | wire.Querier)
	if err != nil {
		return err
	}
	log, err := a.Board(config.Manifest, config.Home.Signer())
	if err != nil {
		return err
	}
	recovery, err := agent.Rejoin(ctx, config, log)
	if err != nil {
		return err
	}
	text := new(view.Text).Line("%s has rejoined the board, which lacked %s of its own",
		config.Home.Signer().Identity().Name, english.Counted(len(recovery.Reposted)+len(recovery.Dropped), "post"))
	reposted, dropped := []string{}, []string{}
	for _, slot := range recovery.Reposted {
		text.Line("  %s is posted again", slot)
		reposted = append(reposted, slot.String())
	}
	for _, slot := range recovery.Dropped {
		text.Line("  %s cannot be posted as it was: run the command that made it again", slot)
		dropped = append(dropped, slot.String())
	}
	if err := a.Print(map[string]any{"reposted": reposted, "dropped": dropped, "late_rows": recovery.LateRows}, text); err != nil {
		return err
	}
	if recovery.LateRows > 0 {
		return cli.Refused("intake was closed without %s, which came too late to count: tell the servers' operators", english.Counted(recovery.LateRows, "row"))
	}
	return nil
}
