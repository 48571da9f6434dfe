package auditing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

type inputsFlags struct {
	from     string
	wait     bool
	receipts []string
}

func InputsCommand(a *cli.App) *cobra.Command {
	var f inputsFlags
	cmd := &cobra.Command{
		Use:   "inputs",
		Short: "Print the input list, or look for a receipt",
		Long: `Print the id and the public columns of every accepted row, in the order of the
input list. Until that is fixed, by the close and in the paper's scheme by the
servers' complaints, it prints the rows accepted so far.`,
		Example: "  tmix inputs > inputs.csv\n  tmix inputs --receipt 7Q2MD-0XK4T-9BHZ3-WC6RA",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return printInputs(ctx, a, f) }),
	}
	cli.AddFromFlag(cmd, &f.from)
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait until the list is fixed")
	cmd.Flags().StringArrayVar(&f.receipts, "receipt", nil, "say whether the row with this `code` was accepted, counted and asked about")
	return cmd
}

func printInputs(ctx context.Context, a *cli.App, f inputsFlags) error {
	for _, code := range f.receipts {
		// A mistyped code must not pass for a row that was left out.
		if !view.IsReceipt(code) {
			return fmt.Errorf("--receipt %q is no code: tmix encrypt prints four groups of five letters and digits", code)
		}
	}
	source, err := a.OpenSource(f.from)
	if err != nil {
		return err
	}
	follower, err := a.Read(ctx, source, protocols.Preparation, func(follower *agent.Follower) error { return f.read(ctx, follower) })
	if err != nil {
		return err
	}
	machine := follower.Machine()
	rows, fixed := machine.Inputs()
	if !fixed {
		rows = slices.DeleteFunc(machine.Submitted(), func(row protocols.Submitted) bool { return !view.IsAccepted(row) })
		a.Console.Say("the input list is not fixed yet, and has %s so far: %s", english.Counted(len(rows), "accepted row"), machine.Status(protocols.Mix))
	}
	if f.receipts != nil {
		return printReceipts(a, f.receipts, machine)
	}
	if source.Manifest.Corrections {
		for _, line := range view.FirstOf(view.DescribeWithdrawals(machine.Report().Withdrawals), 10) {
			a.Console.Say("withdrawn, and left out: %s", line)
		}
	}
	return a.PrintListing(view.ListInputs(source.Manifest, rows))
}

// read stops where the list is fixed. A receipt's fate needs the whole board.
func (f inputsFlags) read(ctx context.Context, follower *agent.Follower) (err error) {
	fixed := func() bool {
		_, fixed := follower.Machine().Inputs()
		return fixed
	}
	if f.wait {
		err = follower.Until(ctx, protocols.Mix, fixed)
	} else {
		_, err = follower.ReadUntil(ctx, fixed)
	}
	if err == nil && f.receipts != nil {
		err = follower.CatchUp(ctx)
	}
	return err
}

func printReceipts(a *cli.App, codes []string, m *protocols.Machine) error {
	receipts := view.NewReceipts(m, m.Submitted(), nil)
	var rows [][]string
	var problems []error
	for _, code := range codes {
		fate := receipts.Find(code)
		if fate.Status == view.Absent {
			rows = append(rows, []string{"", code, fate.Status, "it is not on the board"})
			problems = append(problems, cli.CheckFailed("receipt %s %s", code, fate))
			continue
		}
		rows = append(rows, []string{fate.Row.ID, fate.Row.Receipt, fate.Status, cmp.Or(fate.Reason, fate.Row.Rejected)})
		words := fmt.Sprintf("row %q, with receipt %s, %s", fate.Row.ID, fate.Row.Receipt, fate)
		if fate.Status == view.Accepted {
			a.Console.Say("%s", words)
		} else {
			problems = append(problems, cli.CheckFailed("%s", words))
		}
	}
	err := a.PrintTable([]string{"id", "receipt", "status", "reason"}, len(rows), func(i int) []string { return rows[i] })
	return errors.Join(append(problems, err)...)
}
