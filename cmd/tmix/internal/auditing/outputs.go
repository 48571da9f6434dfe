package auditing

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
)

func OutputsCommand(a *cli.App) *cobra.Command {
	var from string
	var wait bool
	cmd := &cobra.Command{
		Use:     "outputs",
		Short:   "Verify the mix, and print what came out",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return printOutputs(ctx, a, from, wait) }),
	}
	cli.AddFromFlag(cmd, &from)
	cmd.Flags().BoolVar(&wait, "wait", false, "wait for the mix to end")
	return cmd
}

func printOutputs(ctx context.Context, a *cli.App, from string, wait bool) error {
	source, err := a.OpenSource(from)
	if err != nil {
		return err
	}
	outputs, err := a.ReadOutputs(ctx, source, wait)
	if err != nil {
		return err
	}
	var unreadable []int
	for i, output := range outputs {
		if output.Unreadable {
			unreadable = append(unreadable, i)
		}
	}
	err = a.PrintListing(view.ListOutputs(source.Manifest, outputs))
	if unreadable != nil {
		a.Console.Warn(english.Counted(len(unreadable), "unreadable output") + ", for which the sender encrypted something other than a record: row " + view.ListRows(unreadable))
	}
	return err
}
