package setup

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/wire"
)

func CloseCommand(a *cli.App) *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "close",
		Short: "End intake, so that the servers mix (organiser)",
		Long: `End intake, for good. It waits until every submitter has signed off, and refuses
to close a list that is too short to mix.`,
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return closeIntake(ctx, a, force) }),
	}
	cmd.Flags().BoolVar(&force, "force", false, "go on without some submitter's sign-off; every server's operator must then approve")
	return cmd
}

func closeIntake(ctx context.Context, a *cli.App, force bool) error {
	config, err := a.Party(wire.Organiser)
	if err != nil {
		return err
	}
	organiser, err := a.Join(ctx, config, wire.Organiser)
	if err != nil {
		return err
	}
	if err := organiser.CloseIntake(ctx, force); err != nil {
		return err
	}
	report := organiser.Machine().Report()
	page := new(view.Text).Line("intake is closed, with %s accepted and %d rejected", view.Counted(report.Accepted, "row"), len(report.Rejected))
	page.Section("The mix waits for every server's operator to run tmix approve "+view.CloseID+", because", report.Concerns)
	return a.Print(map[string]any{"accepted_rows": report.Accepted, "rejected_rows": report.Rejected, "concerns": report.Concerns}, page)
}
