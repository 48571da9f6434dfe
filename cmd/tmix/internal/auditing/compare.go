package auditing

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table"
)

type compareFlags struct {
	key, from        string
	wait, ignoreForm bool
	table            table.Options
}

func CompareCommand(a *cli.App) *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare TABLE --key COL",
		Short: "Print the outputs that differ from a table of paper records",
		Long: `Match each output with the paper record that has the same value in the record
column --key, and print those that differ or have none. Paper records that have
no output are reported on standard error.`,
		Example: "  tmix compare paper.csv --key ballot | tmix trace out --ask @- --by booth",
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return compare(ctx, a, args[0], f) }),
	}
	cmd.Flags().StringVar(&f.key, "key", "", "the record `column` that ties an output to its paper record")
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the mix to end")
	cmd.Flags().BoolVar(&f.ignoreForm, "ignore-form", false, "ignore differences of letter case, spacing, Unicode form, 1.0 for 1, and leading zeros")
	cli.AddFromFlag(cmd, &f.from)
	f.table.AddFlags(cmd.Flags())
	return cmd
}

func compare(ctx context.Context, a *cli.App, path string, f compareFlags) error {
	if f.key == "" {
		return errors.New("--key is missing: name the record column that ties an output to its paper record")
	}
	source, err := a.OpenSource(f.from)
	if err != nil {
		return err
	}
	t, err := a.ReadTable(path, f.table)
	if err != nil {
		return err
	}
	records, err := paper.Read(t, f.key, source.Manifest.Record)
	if err != nil {
		return err
	}
	if lacks := records.Lacks; lacks != nil {
		a.Console.Warn(fmt.Sprintf("%s lacks %s, which cannot be compared: %s", t.Name, english.Counted(len(lacks), "record column"), view.QuoteSome(lacks)))
	}
	outputs, err := a.ReadOutputs(ctx, source, f.wait)
	if err != nil {
		return err
	}
	c := records.Compare(outputs, f.ignoreForm)
	for _, entry := range c.Unmatched {
		a.Console.Say("%s: line %d: the paper record %q has no output", t.Name, entry.Line, entry.ID)
	}
	a.Console.Say("of %s, %d listed; of %s, %d with no output", english.Counted(len(outputs), "output"), len(c.Disputes), english.Counted(len(t.Rows), "paper record"), len(c.Unmatched))
	if c.FormOnly > 0 && f.ignoreForm {
		a.Console.Say("not listed: %s whose paper differs only in %v", english.Counted(c.FormOnly, "output"), c.Ways)
	} else if c.FormOnly > 0 {
		a.Console.Warn(fmt.Sprintf("for %d of the %d listed, the paper differs only in %v; to leave those out, give --ignore-form", c.FormOnly, len(c.Disputes), c.Ways))
	}
	return a.PrintTable([]string{"row", records.Key, "difference"}, len(c.Disputes), func(i int) []string {
		d := c.Disputes[i]
		return []string{view.RowNumber(d.Row), d.Key, d.Difference}
	})
}
