package submitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
)

// The text lists at most so many groups of a column, and so many rejected rows.
const mostListed = 200

// A rehearsal is what submit would do. It has the keys of the real result too.
type rehearsal struct {
	DryRun bool `json:"dry_run"`
	submitResult
	New      int           `json:"new_rows"`
	IDColumn string        `json:"id_column"`
	Public   []string      `json:"public"`
	Record   []string      `json:"record"`
	Groups   []agent.Group `json:"groups"`
	Warnings []string      `json:"warnings"`
}

func (s *submission) dryRun(ctx context.Context, config agent.Config) error {
	log, err := s.Board(s.manifest, nil)
	if err != nil {
		return err
	}
	inspection, err := agent.Inspect(ctx, config, log)
	if err != nil {
		return err
	}
	review, err := inspection.Review(s.batch)
	if err != nil {
		return err
	}
	s.noteRepeat(len(review.New))
	mistake := s.vet(review)
	r := rehearsal{
		DryRun: true, submitResult: newSubmitResult(slices.Concat(review.Earlier, review.New), len(review.Earlier)), New: len(review.New),
		IDColumn: s.manifest.IDColumn, Public: append([]string{}, s.manifest.Public...), Record: s.manifest.Record,
		Groups: append([]agent.Group{}, review.Groups...), Warnings: s.Console.Warnings(),
	}
	stopped := cmp.Or(mistake, review.Refusal)
	page := r.text(stopped != nil)
	if s.last && stopped == nil && review.SignOffRefusal == nil {
		page.Line("It would then sign off.")
	}
	if err := s.Print(r, page); err != nil || stopped != nil {
		return errors.Join(stopped, err)
	}
	return errors.Join(r.outcome("would be rejected"), review.SignOffRefusal)
}

func (r rehearsal) text(stopped bool) *view.Text {
	page := new(view.Text).Line("This is a dry run: nothing was posted.")
	if stopped {
		page.Line("Of %s, none would be posted.", english.Counted(r.New, "new row"))
	} else {
		page.Line("%s would be posted.", english.Counted(r.New, "row"))
	}
	if r.Earlier > 0 {
		page.Line("%d already on the board from an earlier run, and not to be posted again.", r.Earlier)
	}
	public := "a random id"
	if r.IDColumn != "" {
		public = fmt.Sprintf("the id %q", r.IDColumn)
	}
	if len(r.Public) > 0 {
		public += ", " + view.QuoteSome(r.Public)
	}
	page.Line("Public at once: %s", public)
	page.Line("Encrypted, and published after the mix in a secret order: %s", view.QuoteSome(r.Record))
	for _, column := range r.Public {
		var lines []string
		for _, g := range r.Groups {
			if g.Column == column {
				lines = append(lines, fmt.Sprintf("%q: %s, making %d in all", g.Value, english.Counted(g.New, "row"), g.Rows))
			}
		}
		page.Section(fmt.Sprintf("Groups by %q", column), view.FirstOf(lines, mostListed))
	}
	var rejected []string
	for _, row := range r.Rejected {
		rejected = append(rejected, fmt.Sprintf("%q: %s", row.ID, row.Rejected))
	}
	page.Section("Would be rejected", view.FirstOf(rejected, mostListed))
	if n := len(r.Warnings); n > 0 {
		page.Line("See the %s on standard error.", english.Counted(n, "warning"))
	}
	return page
}
