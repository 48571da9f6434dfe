package agent

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const stepWithdraw = "withdraw"

// ErrNoEffect means that a withdrawal was posted and changed nothing: its rows
// still count, and its replacements do not.
var ErrNoEffect = errors.New("the withdrawal took no effect")

// A Correction is what a submitter means to take back, and to put in its place.
type Correction struct {
	IDs    []string // of the submitter's own rows
	Reason string   // public, and shown to the servers' operators
	// The replacements, if any, are a table's rows or a sender's file.
	Rows      []protocols.Row
	Encrypted *wire.EncryptedRows
}

// A Corrected says what a correction did.
type Corrected struct {
	protocols.Withdrawal
	// Earlier is set if it was on the board before this call, which posted nothing.
	Earlier bool
	// Receipts are the replacements', as for a [Submission].
	Receipts []Receipt
}

// Withdraw takes back rows of the submitter's own, with their replacements in
// the same post, where the manifest allows corrections. It checks all that it
// can first, and returns once the post is read back. If a close or another
// submitter's row came between, the error is [ErrNoEffect].
//
// The post is in the journal before it is sent. Repeating the call, after a crash
// or after success, withdraws nothing more, not even a replacement with the same id.
func (a *Agent) Withdraw(ctx context.Context, c Correction) (*Corrected, error) {
	if err := a.checkCorrections(); err != nil {
		return nil, err
	}
	if err := a.awaitIntake(ctx, wire.Submitter); err != nil {
		return nil, err
	}
	review, err := a.ReviewCorrection(c)
	if err != nil {
		return nil, err
	} else if review.Done != nil {
		return &Corrected{Withdrawal: *review.Done, Earlier: true}, nil
	}
	result, file := new(Corrected), c.Encrypted
	if file == nil {
		if file, result.Receipts, err = a.Encrypt(ctx, c.Rows); err != nil {
			return nil, err
		}
	}
	draft, err := a.party.Withdraw(receiptsOf(review.Rows), c.Reason, file.Rows)
	if err != nil {
		return nil, err
	}
	before := a.head().Position
	if _, err := a.post(ctx, draft, a.correctionTag(c, review.Rows), nil); err != nil {
		return nil, err
	}
	if all := a.withdrawals(); len(all) > 0 && all[len(all)-1].Position > before {
		result.Withdrawal = all[len(all)-1]
		return result, nil
	}
	return nil, a.whyNoEffect(before)
}

func (a *Agent) whyNoEffect(before int) error {
	if a.intakeClosed() {
		return fmt.Errorf("%w, so the rows still count: %w", ErrNoEffect, refused("intake was closed first"))
	}
	var causes []error
	for _, row := range a.machine.Submitted() {
		if row.Submitter == a.name && row.Position > before && !row.Void() {
			causes = append(causes, fmt.Errorf("the replacement %q was rejected: %s", row.ID, row.Rejected))
		}
	}
	return fmt.Errorf("%w, so the rows still count: %w", ErrNoEffect, errors.Join(causes[:min(len(causes), 10)]...))
}

// withdrawals returns the party's own that took effect.
func (a *Agent) withdrawals() []protocols.Withdrawal {
	return slices.DeleteFunc(a.machine.Report().Withdrawals, func(w protocols.Withdrawal) bool { return w.Submitter != a.name })
}

// correctionTag is how the journal knows a correction of these rows again.
func (a *Agent) correctionTag(c Correction, withdrawn []protocols.Submitted) wire.Hash {
	tag := oracle.New("correction").WithText("reason", c.Reason)
	for _, row := range withdrawn {
		tag = tag.WithText("receipt", row.Receipt)
	}
	for _, row := range c.Rows {
		tag = withRow(tag, row)
	}
	if c.Encrypted != nil {
		file, _ := fileTag(c.Encrypted.Parts()) // which is in memory, and cannot fail
		tag = tag.With("file", file[:])
	}
	return a.tagOf(tag)
}

func receiptsOf(rows []protocols.Submitted) []string {
	receipts := make([]string, len(rows))
	for i, row := range rows {
		receipts[i] = row.Receipt
	}
	return receipts
}
