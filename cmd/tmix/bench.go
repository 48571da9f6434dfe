package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/bench"
)

func newBenchCommand(a *app) *cobra.Command {
	var options bench.Options
	cmd := &cobra.Command{
		Use:     "bench",
		Short:   "Measure time, memory and bytes for each phase and party",
		GroupID: groupTry,
		Long: `Runs a whole election of made-up rows, with a process for each party and a board
on loopback. Every row is traced with each kind of proof, the answers are
checked, and the board is audited.`,
		Args: takes(0, 0),
		RunE: a.run(func(ctx context.Context, _ []string) error {
			self, err := os.Executable()
			if err != nil {
				return err
			}
			options.Party, options.Say = []string{self, "bench", "party"}, func(text string) { a.logger.Info(text) }
			result, err := bench.Run(ctx, options)
			if err != nil {
				return err
			}
			var page text
			page.WriteString(result.String())
			return a.print(result, &page)
		}),
	}
	cmd.Flags().IntVar(&options.Rows, "rows", 2000, "the `number` of rows")
	cmd.Flags().IntVar(&options.Servers, "servers", 4, "the `number` of servers")
	cmd.AddCommand(&cobra.Command{
		Use:    "party",
		Hidden: true, // bench starts it, once for each party
		Args:   takes(0, 0),
		RunE: a.run(func(ctx context.Context, _ []string) error {
			return bench.Play(ctx, a.stdin, a.stdout, tuneServerCollector)
		}),
	})
	return cmd
}
