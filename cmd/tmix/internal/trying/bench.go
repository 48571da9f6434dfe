package trying

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/bench"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

func BenchCommand(a *cli.App) *cobra.Command {
	var options bench.Options
	var threshold cli.ThresholdFlag
	cmd := &cobra.Command{
		Use:     "bench",
		Short:   "Measure time, memory and bytes for each phase and party",
		GroupID: cli.GroupTry,
		Long: `Runs a whole election of made-up rows, with a process for each party and a board
on loopback. Every row is traced with each kind of proof, the answers are
checked, and the board is audited.`,
		Args: cli.Takes(0, 0),
		RunE: a.Run(func(ctx context.Context, _ []string) error {
			self, err := os.Executable()
			if err != nil {
				return err
			}
			if options.Threshold, err = threshold.For(options.Servers); err != nil {
				return err
			}
			options.Party, options.Say = []string{self, "bench", "party"}, func(text string) { a.Logger.Info(text) }
			result, err := bench.Run(ctx, options)
			if err != nil {
				return err
			}
			var page view.Text
			page.WriteString(result.String())
			return a.Print(result, &page)
		}),
	}
	cmd.Flags().IntVar(&options.Rows, "rows", 2000, "the `number` of rows")
	cmd.Flags().IntVar(&options.Servers, "servers", 4, "the `number` of servers")
	threshold.AddFlag(cmd.Flags())
	cmd.Flags().IntVar(&options.RecordBytes, "record-bytes", 0, "the `size` of a record (default: one block, or with a threshold one piece)")
	cmd.Flags().StringSliceVar(&options.Phases, "phases", nil, "run only these `phases`: mix (which always runs), trace-in, trace-out, label-proof\n(with a threshold, labels-again), count, audit")
	cmd.AddCommand(&cobra.Command{
		Use:    "party",
		Hidden: true, // bench starts it, once for each party
		Args:   cli.Takes(0, 0),
		RunE: a.Run(func(ctx context.Context, _ []string) error {
			return bench.Play(ctx, a.Stdin, a.Stdout, cli.TuneServerCollector)
		}),
	})
	return cmd
}
