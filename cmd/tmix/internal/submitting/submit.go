package submitting

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/wire"
)

type submitFlags struct {
	last, again, onlyNew    bool
	dry, force, distinctIDs bool
	receipts                string
	rollPath                *string
	table                   table.Options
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
		Example: "  tmix submit booth1.csv --roll voters.csv --dry-run\n  tmix submit booth1.csv --receipts receipts1.csv\n  tmix submit booth2.xlsx --last",
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return submit(ctx, a, args, f) }),
	}
	cmd.Flags().BoolVar(&f.last, "last", false, "then sign off: this submitter has no more rows")
	cmd.Flags().BoolVar(&f.again, "again", false, "post all of a table although it, or its start, was posted before")
	cmd.Flags().BoolVar(&f.onlyNew, "new", false, "post only the rows that a table without ids has gained at its end")
	cmd.Flags().BoolVar(&f.distinctIDs, "distinct-ids", false, "post ids although only outer spaces or invisible characters set them apart from others")
	cmd.Flags().BoolVar(&f.dry, "dry-run", false, "say what would be posted and what looks wrong, and post nothing")
	cmd.Flags().StringVar(&f.receipts, "receipts", "", "also write the rows' receipts to this `file`")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
	cli.AddRollFlag(cmd, &f.rollPath, "post nothing unless every id is in the first column of this `table`")
	f.table.AddFlags(cmd.Flags())
	return cmd
}

// A submission is one run of tmix submit.
type submission struct {
	*cli.App
	submitFlags
	manifest *wire.Manifest

	name  string // of the file
	batch agent.Batch
	lines []int // of a table's rows
	roll  *cli.Roll
}

func submit(ctx context.Context, a *cli.App, args []string, f submitFlags) error {
	switch {
	case len(args) == 0 && !f.last:
		return errors.New("nothing to do: name a file to submit, or sign off with --last")
	case len(args) == 0 && (f.receipts != "" || f.rollPath != nil):
		return errors.New("--receipts and --roll need a file to submit")
	case f.again && f.onlyNew:
		return errors.New("--again posts all of a table, and --new only its new rows: choose one")
	}
	config, err := a.Party(wire.Submitter)
	if err != nil {
		return err
	}
	s := &submission{App: a, submitFlags: f, manifest: config.Manifest, batch: agent.Batch{Again: f.again, OnlyNew: f.onlyNew, Last: f.last}}
	if len(args) > 0 {
		warnOfModulus(a, s.manifest)
		if err := s.read(args[0]); err != nil {
			return nothingPosted(err)
		}
	}
	if f.onlyNew && s.manifest.IDColumn != "" {
		return errors.New("--new is for tables without ids: here a row whose id is on the board is rejected, and never counts twice")
	}
	if f.dry {
		return s.dryRun(ctx, config)
	}
	submitter, err := a.Join(ctx, config, wire.Submitter)
	if err != nil {
		return err
	}
	posted, err := s.post(ctx, submitter)
	if err != nil {
		return err
	}
	s.noteRepeat(len(posted.Rows) - posted.Earlier)
	result, unwritten := newSubmitResult(posted.Rows, posted.Earlier), s.writeReceipts(posted)
	if f.last {
		err = submitter.SignOff(ctx)
		result.SignedOff = err == nil
	}
	return errors.Join(a.Print(result, result.text()), result.outcome("rejected"), unwritten, err)
}

func nothingPosted(err error) error {
	if err != nil {
		return fmt.Errorf("%w\nnothing was posted", err)
	}
	return nil
}

func warnOfModulus(a *cli.App, manifest *wire.Manifest) {
	if view.HasOwnModulus(manifest.Terms) {
		a.Console.Warn(view.ModulusWarning)
	}
}

// noteRepeat says why a table gave no new rows, where nothing else tells rows apart.
func (s *submission) noteRepeat(newRows int) {
	if s.batch.Rows != nil && newRows == 0 && s.manifest.IDColumn == "" {
		s.Console.Say("the same table was posted before; if these are other rows that look the same, pass --again")
	}
}

// vet warns of what looks wrong, and returns what must stop the run.
func (s *submission) vet(review *agent.Review) error {
	s.Console.Warn(s.warnings(review)...)
	err := errors.Join(s.refuseMistakes(review), s.checkReceiptsFile(review))
	if s.batch.Encrypted != nil {
		err = errors.Join(s.refuseStrangers(len(review.New), func(i int) string { return review.New[i].ID }), err)
	}
	return nothingPosted(err)
}

func (s *submission) post(ctx context.Context, submitter *agent.Agent) (*agent.Submission, error) {
	if s.name == "" {
		return new(agent.Submission), nil
	}
	review, err := submitter.Review(s.batch)
	if err = nothingPosted(err); err == nil {
		err = s.vet(review)
	}
	if err != nil {
		return nil, err
	}
	return submitter.SubmitBatch(ctx, s.batch)
}
