package auditing

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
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
input list. Until the close and the servers' complaints have fixed that list, it
prints the rows accepted so far.`,
		Example: "  tmix inputs > inputs.csv\n  tmix inputs --receipt 7Q2MD-0XK4T-9BHZ3-WC6RA",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return printInputs(ctx, a, f) }),
	}
	cli.AddFromFlag(cmd, &f.from)
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait until the list is fixed")
	cmd.Flags().StringArrayVar(&f.receipts, "receipt", nil, "say whether the row with this `code` from tmix encrypt was accepted")
	return cmd
}

func printInputs(ctx context.Context, a *cli.App, f inputsFlags) error {
	for _, code := range f.receipts {
		// A mistyped code must not pass for a row that was left out.
		if !receiptForm.MatchString(plainReceipt(code)) {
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
		a.Console.Say("the input list is not fixed yet, and has %s so far: %s", view.Counted(len(rows), "accepted row"), machine.Status(protocols.Mix))
	}
	if f.receipts != nil {
		return printReceipts(a, f.receipts, machine)
	}
	return a.PrintListing(view.ListInputs(source.Manifest, rows))
}

// read stops where the list is fixed, unless a receipt may belong to a later row.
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
	if err == nil && slices.Contains(findReceipts(f.receipts, follower.Machine()), nil) {
		err = follower.CatchUp(ctx)
	}
	return err
}

var (
	// A receipt's alphabet has no I, L or O, so those are slips for digits.
	receiptSlips = strings.NewReplacer("-", "", " ", "", "I", "1", "L", "1", "O", "0")
	receiptForm  = regexp.MustCompile(`^[0-9A-TV-Z]{20}$`)
)

func plainReceipt(code string) string {
	return receiptSlips.Replace(strings.ToUpper(strings.TrimSpace(code)))
}

// findReceipts returns each code's row, or nil. Of a row that was posted
// twice, the first is the one that can count.
func findReceipts(codes []string, m *protocols.Machine) []*protocols.Submitted {
	if codes == nil {
		return nil
	}
	first := map[string]*protocols.Submitted{}
	for _, code := range codes {
		first[plainReceipt(code)] = nil
	}
	for _, row := range m.Submitted() {
		code := plainReceipt(row.Receipt)
		if earlier, wanted := first[code]; wanted && earlier == nil {
			first[code] = new(row)
		}
	}
	rows := make([]*protocols.Submitted, len(codes))
	for i, code := range codes {
		rows[i] = first[plainReceipt(code)]
	}
	return rows
}

func printReceipts(a *cli.App, codes []string, m *protocols.Machine) error {
	rows := findReceipts(codes, m)
	var problems []error
	err := a.PrintTable([]string{"id", "receipt", "status", "reason"}, len(rows), func(i int) []string {
		switch row := rows[i]; {
		case row == nil:
			problems = append(problems, cli.CheckFailed("receipt %s is not on the board", codes[i]))
			return []string{"", codes[i], "absent", "it is not on the board"}
		case !view.IsAccepted(*row):
			problems = append(problems, cli.CheckFailed("row %q, with receipt %s, was rejected: %s", row.ID, row.Receipt, row.Rejected))
			return []string{row.ID, row.Receipt, "rejected", row.Rejected}
		default:
			return []string{row.ID, row.Receipt, "accepted", ""}
		}
	})
	return errors.Join(append(problems, err)...)
}
