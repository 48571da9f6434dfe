package agent

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A CorrectionReview says what a correction would do, on the board as it was last read.
type CorrectionReview struct {
	// Done is the withdrawal that has already made it, if any. The rest is then empty.
	Done *protocols.Withdrawal
	// Rows would be withdrawn. They leave out any that were before.
	Rows []protocols.Submitted
	// Replacements holds the new rows against those that would stay.
	Replacements Review
}

// ReviewCorrection makes the checks of [Agent.Withdraw], and fails as that would.
// It posts nothing, and does not wait.
func (a *Agent) ReviewCorrection(c Correction) (*CorrectionReview, error) {
	if err := a.checkCorrections(); err != nil {
		return nil, err
	}
	if c.Rows != nil && c.Encrypted != nil {
		return nil, errors.New("the replacements are either a table's rows or a sender's file, and not both")
	}
	r := new(CorrectionReview)
	var staying []protocols.Submitted
	var err error
	if r.Rows, staying, err = a.findOwn(c.IDs); err != nil {
		return nil, err
	}
	if done := a.doneBefore(c, r.Rows); done != nil {
		return &CorrectionReview{Done: done}, nil
	} else if len(r.Rows) == 0 {
		return nil, errors.New("those rows were withdrawn before, without these replacements; submit them as new rows")
	}
	var encrypted [][]byte
	if c.Encrypted != nil {
		encrypted = c.Encrypted.Rows
	}
	if err := a.checkRoom(len(c.Rows) + len(encrypted)); err != nil {
		return nil, err
	}
	if _, err := a.party.Withdraw(receiptsOf(r.Rows), c.Reason, encrypted); err != nil {
		return nil, err
	}
	return r, a.reviewReplacements(r, c, staying)
}

func (a *Agent) checkCorrections() error {
	if !a.config.Manifest.Corrections {
		return refused("the manifest allows no corrections, so no row can be withdrawn; that takes init --corrections")
	}
	return a.checkRole(wire.Submitter)
}

// findOwn divides the accepted rows into the party's own with these ids, and
// the rest. Each id must be that of a row of its own, accepted or withdrawn.
func (a *Agent) findOwn(ids []string) (own, others []protocols.Submitted, err error) {
	if len(ids) == 0 {
		return nil, nil, errors.New("no row is named to withdraw")
	}
	wanted, found := setOf(ids), map[string]bool{}
	for _, row := range a.machine.Submitted() {
		named := wanted[row.ID] && row.Submitter == a.name
		switch {
		case named && row.Withdrawn():
			found[row.ID] = true
		case row.Rejected != "":
		case named:
			own, found[row.ID] = append(own, row), true
		default:
			others = append(others, row)
		}
	}
	missing := slices.IndexFunc(ids, func(id string) bool { return !found[id] })
	if missing < 0 {
		return own, others, nil
	}
	if i := slices.IndexFunc(others, func(row protocols.Submitted) bool { return row.ID == ids[missing] }); i >= 0 {
		return nil, nil, refused("the row %q is %s's, and a submitter can withdraw only its own", ids[missing], others[i].Submitter)
	}
	return nil, nil, fmt.Errorf("unknown id %q: %s has no accepted row with it", ids[missing], a.name)
}

// doneBefore returns the withdrawal that a correction repeats. The accepted rows
// that it names can then only be that one's replacements.
func (a *Agent) doneBefore(c Correction, accepted []protocols.Submitted) *protocols.Withdrawal {
	wanted := setOf(c.IDs)
	for _, w := range slices.Backward(a.withdrawals()) {
		replaced := setOf(receiptsOf(w.Replacements))
		if !slices.ContainsFunc(w.Rows, func(row protocols.Submitted) bool { return wanted[row.ID] }) ||
			slices.ContainsFunc(accepted, func(row protocols.Submitted) bool { return !replaced[row.Receipt] }) {
			continue
		}
		tag := a.correctionTag(c, w.Rows)
		if len(accepted)+len(c.Rows) == 0 && c.Encrypted == nil || slices.ContainsFunc(a.store.Intents(), func(i home.Intent) bool { return i.Note == tag }) {
			return &w
		}
	}
	return nil
}

// reviewReplacements fails if one would be rejected, which would void the whole.
func (a *Agent) reviewReplacements(review *CorrectionReview, c Correction, staying []protocols.Submitted) error {
	r := &review.Replacements
	if c.Encrypted != nil {
		if err := a.checkFile(c.Encrypted); err != nil {
			return err
		}
		r.New = a.clearText(c.Encrypted.Rows)
		going := setOf(receiptsOf(review.Rows))
		for i, err := range a.machine.CheckEncrypted(a.name, c.Encrypted.Rows) {
			if err != nil {
				r.New[i].Rejected = err.Error()
			} else if going[protocols.Receipt(c.Encrypted.Rows[i])] {
				r.New[i].Rejected = "it is the very row that would be withdrawn"
			}
		}
	}
	for i, row := range c.Rows {
		r.New = append(r.New, protocols.Submitted{ID: row.ID, Public: row.Public, Submitter: a.name})
		if row.ID == "" && a.config.Manifest.IDColumn == "" {
			row.ID = randomID()
		}
		if err := row.Check(a.config.Manifest); err != nil {
			return fmt.Errorf("replacement %d: %w", i+1, err)
		}
	}
	r.compare(a.config.Manifest, staying)
	if i := slices.IndexFunc(r.New, func(row protocols.Submitted) bool { return row.Rejected != "" }); i >= 0 {
		return fmt.Errorf("the replacement %q would be rejected: %s", r.New[i].ID, r.New[i].Rejected)
	}
	return nil
}

func setOf(texts []string) map[string]bool {
	set := make(map[string]bool, len(texts))
	for _, text := range texts {
		set[text] = true
	}
	return set
}
