package submitting

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

type withdrawFlags struct {
	rows            []string
	reason, replace string
	yes             bool
	submit          submitFlags // for the replacements
}

func WithdrawCommand(a *cli.App) *cobra.Command {
	var f withdrawFlags
	cmd := &cobra.Command{
		Use:   "withdraw --rows SEL --reason TEXT [--replace FILE]",
		Short: "Take back rows, or replace them, before signing off (submitter)",
		Long: `Take back rows of this submitter's own, where the manifest allows corrections. SEL
is all, id=V1,V2, a public COL=V1,V2, or @FILE with ids in its first column.

The withdrawal and its replacements take effect together or not at all. The ids
and the reason are public, and the close then waits for the operators' approval.
Run it again after an interruption: it takes effect once.`,
		Example: `  tmix withdraw --rows id=V-0017 --reason "voted again" --replace again.csv
  tmix withdraw --rows booth=TEST --reason "test ballots"`,
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 0),
	}
	flags := cmd.Flags()
	cmd.RunE = a.Run(func(ctx context.Context, _ []string) error {
		if flags.Changed("replace") && f.replace == "" { // a script's empty variable must not lose a ballot
			return errors.New("--replace needs the name of a table, or of a file from tmix encrypt")
		}
		return withdraw(ctx, a, f)
	})
	flags.StringArrayVar(&f.rows, "rows", nil, "the rows to take back, a `selection`: all, COL=V1,V2 or @FILE; repeat it for a union")
	flags.StringVar(&f.reason, "reason", "", "why, in a `text` that everyone can read")
	flags.StringVar(&f.replace, "replace", "", "post this table, or this `file` from tmix encrypt, in their place")
	flags.StringVar(&f.submit.receipts, "receipts", "", "also write the replacements' receipts to this `file`")
	flags.BoolVar(&f.submit.force, "force", false, "replace that file if it exists")
	flags.BoolVar(&f.submit.distinctIDs, "distinct-ids", false, "post ids although only outer spaces or invisible characters set them apart from others")
	cli.AddRollFlag(cmd, &f.submit.rollPath, "post nothing unless every replacement's id is in the first column of this `table`")
	cli.AddYesFlag(cmd, &f.yes)
	f.submit.table.AddFlags(flags)
	return cmd
}

func (f withdrawFlags) check() error {
	switch {
	case f.rows == nil:
		return errors.New("--rows is missing: choose the rows to take back, as all, COL=V1,V2 or @FILE")
	case strings.TrimSpace(f.reason) == "":
		return errors.New("--reason is missing: the servers' operators read it before they approve the close")
	case f.replace == "" && (f.submit.receipts != "" || f.submit.rollPath != nil):
		return errors.New("--receipts and --roll need --replace")
	}
	return nil
}

func withdraw(ctx context.Context, a *cli.App, f withdrawFlags) error {
	if err := f.check(); err != nil {
		return err
	}
	config, err := a.Party(wire.Submitter)
	if err != nil {
		return err
	} else if !config.Manifest.Corrections {
		return cli.Refused("this mixnet allows no corrections: its manifest was made without init --corrections")
	}
	listOptions := f.submit.table
	if f.replace != "" {
		listOptions = listOptions.Beside()
	}
	chosen, err := readChoice(a, config, f.rows, listOptions)
	s := &submission{App: a, submitFlags: f.submit, manifest: config.Manifest}
	if err == nil && f.replace != "" {
		warnOfModulus(a, s.manifest)
		err = s.read(f.replace)
	}
	if err != nil {
		return nothingPosted(err)
	}
	submitter, err := a.Join(ctx, config, wire.Submitter)
	if err != nil {
		return err
	}
	correction := agent.Correction{Reason: f.reason, Rows: s.batch.Rows}
	if s.batch.Encrypted != nil {
		if correction.Encrypted, err = wire.JoinRowParts(s.batch.Encrypted); err != nil {
			return nothingPosted(err)
		}
	}
	review, err := chosen.review(submitter, &correction)
	if err != nil {
		return nothingPosted(err)
	}
	if err := s.vet(&review.Replacements); err != nil {
		return err
	}
	if review.Done == nil {
		if err := a.Confirm(ctx, f.yes, warnOfWithdrawal(review), "nothing is withdrawn"); err != nil {
			return err
		}
	}
	done, err := submitter.Withdraw(ctx, correction)
	if err != nil {
		return err
	}
	unwritten := s.writeReceipts(&agent.Submission{Rows: done.Replacements, Receipts: done.Receipts})
	return errors.Join(printWithdrawal(a, done), unwritten)
}

func warnOfWithdrawal(r *agent.CorrectionReview) string {
	ids := english.Some(len(r.Rows), mostNamed, func(i int) string { return fmt.Sprintf("%q", r.Rows[i].ID) })
	return fmt.Sprintf("This takes back %s for good (%s), with %s.", english.Counted(len(r.Rows), "row"), ids, english.Counted(len(r.Replacements.New), "replacement"))
}

func printWithdrawal(a *cli.App, done *agent.Corrected) error {
	page := new(view.Text).Line("%s withdrawn, and %s accepted", english.Counted(len(done.Rows), "row"), english.Counted(len(done.Replacements), "replacement"))
	if done.Earlier {
		page.Line("this was already on the board from an earlier run, and is not posted again")
	}
	for _, line := range view.FirstOf(view.DescribeWithdrawals([]protocols.Withdrawal{done.Withdrawal}), mostListed) {
		page.Line("  %s", line)
	}
	return a.Print(struct {
		protocols.Withdrawal
		Earlier bool `json:"earlier"`
	}{done.Withdrawal, done.Earlier}, page)
}
