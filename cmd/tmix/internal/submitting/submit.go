package submitting

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

type submitFlags struct {
	last, again bool
	table       table.Options
}

func SubmitCommand(a *cli.App) *cobra.Command {
	var f submitFlags
	cmd := &cobra.Command{
		Use:   "submit [FILE] [--last]",
		Short: "Post a table, or a file from encrypt (submitter)",
		Long: `Encrypt and post a table, or post a file from tmix encrypt; - is standard input.
Every row is checked first, and nothing is posted if one is unfit. It waits for
the servers' keys, and returns once the rows are read back from the board.

Run it again after an interruption: each row is posted once.`,
		Example: "  tmix submit booth1.csv\n  tmix submit booth2.xlsx --last",
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return submit(ctx, a, args, f) }),
	}
	cmd.Flags().BoolVar(&f.last, "last", false, "then sign off: this submitter has no more rows")
	cmd.Flags().BoolVar(&f.again, "again", false, "post a table although the very same was posted before")
	f.table.AddFlags(cmd.Flags())
	return cmd
}

// A batch is what submit posts: a table's rows, or a sender's file.
type batch struct {
	rows      []protocols.Row
	encrypted *wire.EncryptedRows
}

type submitResult struct {
	Accepted  int                   `json:"accepted_rows"`
	Earlier   int                   `json:"earlier_rows"`
	Rejected  []protocols.Submitted `json:"rejected_rows"`
	SignedOff bool                  `json:"signed_off"`
}

func submit(ctx context.Context, a *cli.App, args []string, f submitFlags) error {
	if len(args) == 0 && !f.last {
		return errors.New("nothing to do: name a file to submit, or sign off with --last")
	}
	config, err := a.Party(wire.Submitter)
	if err != nil {
		return err
	}
	var b batch
	if len(args) > 0 {
		if b, err = readBatch(a, args[0], f.table, config.Manifest); err != nil {
			return fmt.Errorf("%w\nnothing was posted", err)
		}
	}
	submitter, err := a.Join(ctx, config, wire.Submitter)
	if err != nil {
		return err
	}
	submission := new(agent.Submission)
	if b.encrypted != nil {
		submission, err = submitter.SubmitEncrypted(ctx, b.encrypted)
	} else if b.rows != nil {
		submission, err = submitter.Submit(ctx, b.rows, f.again)
	}
	if err != nil {
		return err
	}
	if b.rows != nil && submission.Earlier == len(submission.Rows) && config.Manifest.IDColumn == "" {
		a.Console.Say("the same table was posted before; if these are other rows that look the same, pass --again")
	}
	rejected := slices.DeleteFunc(append([]protocols.Submitted{}, submission.Rows...), view.IsAccepted)
	result := submitResult{Accepted: len(submission.Rows) - len(rejected), Earlier: submission.Earlier, Rejected: rejected}
	if f.last {
		err = submitter.SignOff(ctx)
		result.SignedOff = err == nil
	}
	return errors.Join(a.Print(result, result.text()), result.outcome(), err)
}

// readBatch tells a table from an encrypted file by its content, and checks it.
func readBatch(a *cli.App, path string, options table.Options, manifest *wire.Manifest) (batch, error) {
	file, err := a.Open(path)
	if err != nil {
		return batch{}, err
	}
	if path == "-" {
		path = "standard input"
	}
	content := bufio.NewReader(file)
	if start, _ := content.Peek(16); !wire.IsEncryptedRows(start) {
		t, err := table.Read(content, path, options)
		if err != nil {
			return batch{}, err
		}
		a.Console.Note(t.Notes...)
		rows, err := a.RowsOf(t, manifest)
		return batch{rows: rows}, err
	}
	data, err := io.ReadAll(content)
	if err != nil {
		return batch{}, err
	}
	switch encrypted, err := wire.ParseEncryptedRows(data); {
	case err != nil:
		return batch{}, fmt.Errorf("%s: %w", path, err)
	case encrypted.Mixnet != manifest.ID():
		return batch{}, fmt.Errorf("%s was encrypted for another mixnet than %s", path, manifest.Fingerprint())
	case len(encrypted.Rows) == 0:
		return batch{}, fmt.Errorf("%s is empty: it has no rows", path)
	default:
		return batch{encrypted: encrypted}, nil
	}
}

func (r submitResult) text() *view.Text {
	page := new(view.Text)
	if all := r.Accepted + len(r.Rejected); all > 0 {
		page.Line("%d of %s accepted", r.Accepted, view.Counted(all, "row"))
	}
	if r.Earlier > 0 {
		page.Line("%d already on the board from an earlier run, and not posted again", r.Earlier)
	}
	for _, row := range r.Rejected {
		page.Line("rejected %q: %s", row.ID, row.Rejected)
	}
	if r.SignedOff {
		page.Line("signed off")
	}
	return page
}

func (r submitResult) outcome() error {
	switch {
	case len(r.Rejected) == 0:
		return nil
	case slices.ContainsFunc(r.Rejected, protocols.Submitted.Late):
		return cli.Refused("intake was closed before all the rows arrived: %s rejected", view.Counted(len(r.Rejected), "row"))
	default:
		return cli.CheckFailed("%s rejected; the first is %q: %s", view.Counted(len(r.Rejected), "row"), r.Rejected[0].ID, r.Rejected[0].Rejected)
	}
}
