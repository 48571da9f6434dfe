package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/wire"
)

func newCloseCommand(a *app) *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "close",
		Short: "End intake, so that the servers mix (organiser)",
		Long: `End intake, for good. It waits until every submitter has signed off, and refuses
to close a list that is too short to mix.`,
		GroupID: groupMix,
		Args:    takes(0, 0),
		RunE:    a.run(func(ctx context.Context, _ []string) error { return a.closeIntake(ctx, force) }),
	}
	cmd.Flags().BoolVar(&force, "force", false, "go on without some submitter's sign-off; every server's operator must then approve")
	return cmd
}

func (a *app) closeIntake(ctx context.Context, force bool) error {
	config, err := a.party(wire.Organiser)
	if err != nil {
		return err
	}
	organiser, err := a.join(ctx, config, wire.Organiser)
	if err != nil {
		return err
	}
	if err := organiser.CloseIntake(ctx, force); err != nil {
		return err
	}
	report := organiser.Machine().Report()
	page := new(text).line("intake is closed, with %s accepted and %d rejected", counted(report.Accepted, "row"), len(report.Rejected))
	page.section("The mix waits for every server's operator to run tmix approve "+closeID+", because", report.Concerns)
	return a.print(map[string]any{"accepted_rows": report.Accepted, "rejected_rows": report.Rejected, "concerns": report.Concerns}, page)
}
