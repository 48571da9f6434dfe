package setup

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func CloseCommand(a *cli.App) *cobra.Command {
	var force, yes bool
	cmd := &cobra.Command{
		Use:   "close",
		Short: "End intake, so that the servers mix (organiser)",
		Long: `End intake, for good. It waits until every submitter has signed off, and refuses
to close a list that is too short to mix.`,
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return closeIntake(ctx, a, force, yes) }),
	}
	cmd.Flags().BoolVar(&force, "force", false, "go on without some submitter's sign-off; the servers' operators must then approve")
	cli.AddYesFlag(cmd, &yes)
	return cmd
}

func closeIntake(ctx context.Context, a *cli.App, force, yes bool) error {
	config, err := a.Party(wire.Organiser)
	if err != nil {
		return err
	}
	organiser, err := a.Join(ctx, config, wire.Organiser)
	if err != nil {
		return err
	}
	if force {
		if err := confirmForce(ctx, a, organiser.Machine(), yes); err != nil {
			return err
		}
	}
	if err := organiser.CloseIntake(ctx, force); err != nil {
		return err
	}
	report := organiser.Machine().Report()
	page := new(view.Text).Line("intake is closed, with %s accepted and %d rejected", english.Counted(report.Accepted, "row"), len(report.Rejected))
	lookAlikes := agent.FindLookAlikes(organiser.Machine())
	page.Section(view.LookAlikeHeading, view.FirstOf(view.DescribeLookAlikes(lookAlikes), 200))
	operators := "every server's operator"
	if needed := config.Manifest.Quorum(); needed < len(config.Manifest.Servers) {
		operators = fmt.Sprintf("the operators of any %d servers", needed)
	}
	page.Section("Withdrawn rows", view.FirstOf(view.DescribeWithdrawals(report.Withdrawals), 200))
	page.Section("The mix waits for "+operators+" to run tmix approve "+view.CloseID+", because", report.Concerns)
	return a.Print(map[string]any{"accepted_rows": report.Accepted, "rejected_rows": report.Rejected, "concerns": report.Concerns, "look_alikes": lookAlikes}, page)
}

// confirmForce asks only if the close would be posted, and would leave someone out.
func confirmForce(ctx context.Context, a *cli.App, m *protocols.Machine, yes bool) error {
	report := m.Report()
	missing := slices.DeleteFunc(report.Submitters, func(s protocols.SubmitterReport) bool { return s.SignedOff })
	if len(missing) == 0 || report.Phase != protocols.Intake || report.Accepted < m.Manifest().MinRows {
		return nil
	}
	names := english.Some(len(missing), 50, func(i int) string {
		return fmt.Sprintf("%s (%s so far)", missing[i].Name, english.Counted(missing[i].Rows, "row"))
	})
	return a.Confirm(ctx, yes, "Not signed off: "+names+". This ends intake for good, and no later row can be counted.", "intake stays open")
}
