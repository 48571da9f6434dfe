package auditing

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

func StatusCommand(a *cli.App) *cobra.Command {
	var from string
	var watch bool
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show the phase, the counts, the queries, and who is awaited",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return printStatus(ctx, a, from, watch) }),
	}
	cli.AddFromFlag(cmd, &from)
	cmd.Flags().BoolVar(&watch, "watch", false, "follow the board, and print again whenever it changes")
	return cmd
}

// A statusView is a report without the parts that grow with the board.
type statusView struct {
	Title string `json:"title,omitempty"`
	*protocols.Report
	Timeline []protocols.Event `json:"timeline,omitempty"` // hides the report's
}

func printStatus(ctx context.Context, a *cli.App, from string, watch bool) error {
	source, err := a.OpenSource(from)
	if err != nil {
		return err
	}
	follower, err := a.Follow(source, "")
	if err != nil {
		return err
	}
	a.UntilStopped.Store(watch)
	for shown := -1; ; {
		if err := follower.CatchUp(ctx); err != nil {
			return err
		}
		if report := follower.Machine().Report(); report.Posts != shown {
			page := new(view.Text)
			if shown >= 0 {
				page.Line("")
			}
			view.WriteProgress(page, report, source.Manifest.Title)
			page.Section("Withdrawn rows", view.FirstOf(view.DescribeWithdrawals(report.Withdrawals), 5))
			page.Section("Queries", view.DescribeQueries(report))
			page.Section("Faults", view.FirstOf(view.DescribeFaults(report), 5))
			if err := a.Print(statusView{Title: source.Manifest.Title, Report: report}, page); err != nil {
				return err
			}
			shown = report.Posts
		}
		if !watch || source.Archive {
			return nil
		}
		if err := follower.Wait(ctx, "watching the board"); err != nil {
			return err
		}
	}
}
