package submitting

import (
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

type submitResult struct {
	Accepted  int                   `json:"accepted_rows"`
	Earlier   int                   `json:"earlier_rows"`
	Rejected  []protocols.Submitted `json:"rejected_rows"`
	Withdrawn int                   `json:"withdrawn_rows,omitempty"` // since an earlier run posted them
	SignedOff bool                  `json:"signed_off"`
}

func newSubmitResult(rows []protocols.Submitted, earlier int) submitResult {
	r := submitResult{Earlier: earlier, Rejected: []protocols.Submitted{}}
	for _, row := range rows {
		if view.IsAccepted(row) {
			r.Accepted++
		} else if row.Withdrawn() {
			r.Withdrawn++
		} else {
			r.Rejected = append(r.Rejected, row)
		}
	}
	return r
}

func (r submitResult) text() *view.Text {
	page := new(view.Text)
	if all := r.Accepted + r.Withdrawn + len(r.Rejected); all > 0 {
		page.Line("%d of %s accepted", r.Accepted, english.Counted(all, "row"))
	}
	if r.Earlier > 0 {
		page.Line("%d already on the board from an earlier run, and not posted again", r.Earlier)
	}
	if r.Withdrawn > 0 {
		page.Line("%d withdrawn since then", r.Withdrawn)
	}
	for _, row := range r.Rejected {
		page.Line("rejected %q: %s", row.ID, row.Rejected)
	}
	if r.SignedOff {
		page.Line("signed off")
	}
	return page
}

func (r submitResult) outcome(rejected string) error {
	switch {
	case r.Accepted == 0 && r.Withdrawn > 0:
		return cli.CheckFailed("the file's rows were withdrawn, and the same ciphertext never counts again: encrypt them afresh")
	case len(r.Rejected) == 0:
		return nil
	case slices.ContainsFunc(r.Rejected, protocols.Submitted.Late):
		return cli.Refused("intake was closed before all the rows arrived: %s rejected", english.Counted(len(r.Rejected), "row"))
	default:
		return cli.CheckFailed("%s %s; the first is %q: %s", english.Counted(len(r.Rejected), "row"), rejected, r.Rejected[0].ID, r.Rejected[0].Rejected)
	}
}
