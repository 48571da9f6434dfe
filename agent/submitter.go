package agent

import (
	"context"
	"errors"
	"slices"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

var errOtherKeys = errors.New("the rows were encrypted under other keys than this board's")

// A Submission says what became of some rows.
type Submission struct {
	// Rows are in the order posted. A server's complaint can still drop one
	// that is not rejected here, if its sender cheated.
	Rows []protocols.Submitted
	// Earlier of them were on the board before this call. Those that an
	// interrupted call left unsent do not count, even if [Join] has sent them.
	Earlier int
	// Receipts are in the table's order. Only the call that encrypts a table has
	// them, since nothing that ties a row to its line is kept.
	Receipts []Receipt
}

// Submit encrypts a table's rows and posts them, and returns once they are
// read back. The same table is posted once, however often Submit is
// interrupted or repeated, unless again is set and an earlier run has finished.
//
// The rows are all encrypted and put in the home before the first is posted,
// so a later run needs no plaintext and no randomness to finish. It knows the
// table by a digest, keyed with the seed, against which a thief of the home could
// test guesses of a very small table. To post single ballots, use
// [Agent.SubmitEncrypted]. [Agent.Review] says beforehand what looks wrong.
func (a *Agent) Submit(ctx context.Context, rows []protocols.Row, again bool) (*Submission, error) {
	return a.submitTable(ctx, rows, 0, again)
}

// submitTable posts the rows from start on, and knows them by the whole table's tag.
func (a *Agent) submitTable(ctx context.Context, rows []protocols.Row, start int, again bool) (*Submission, error) {
	if err := a.checkRole(wire.Submitter); err != nil {
		return nil, err
	}
	if err := a.CatchUp(ctx); err != nil {
		return nil, err
	}
	tag := a.tableTag(rows)
	file, err := a.spooled(tag)
	if err != nil {
		return nil, err
	}
	var receipts []Receipt
	var earlier []protocols.Submitted
	if rows = rows[start:]; file == nil && !again {
		if earlier, rows = a.divideTable(tag, rows); earlier != nil && len(rows) == 0 {
			return &Submission{Rows: earlier, Earlier: len(earlier)}, nil
		}
	}
	if file == nil {
		if err = a.checkRoom(len(rows)); err == nil {
			file, receipts, err = a.encrypting(ctx, "", rows)
		}
		if err == nil {
			file, err = a.spoolOnce(tag, file)
		}
		if err != nil {
			return nil, err
		}
	}
	submission, err := a.submit(ctx, file, tag)
	if submission != nil && earlier == nil {
		submission.Receipts = receipts
	} else if submission != nil {
		submission.Rows, submission.Earlier = append(earlier, submission.Rows...), len(earlier)
	}
	return submission, err
}

// postedUnder returns the rows of the posts that the journal has under a tag.
func (a *Agent) postedUnder(tag wire.Hash) []protocols.Submitted {
	counters := map[uint64]bool{}
	for _, intent := range a.store.Intents() {
		if intent.Note == tag {
			counters[intent.Slot.Counter] = true
		}
	}
	var rows []protocols.Submitted
	for _, row := range a.machine.Submitted() {
		if row.Submitter == a.name && counters[row.Counter] {
			rows = append(rows, row)
		}
	}
	return rows
}

// SubmitEncrypted posts the rows of a sender's file that are not on the board
// yet, and returns once they are read back.
func (a *Agent) SubmitEncrypted(ctx context.Context, file *wire.EncryptedRows) (*Submission, error) {
	return a.submitFile(ctx, file.Parts())
}

func (a *Agent) submitFile(ctx context.Context, file wire.RowParts) (*Submission, error) {
	for part, err := range file { // another mixnet's is refused without waiting
		if err == nil {
			err = a.checkFile(part)
		}
		if err != nil {
			return nil, err
		}
		break
	}
	tag, err := fileTag(file)
	if err != nil {
		return nil, err
	}
	return a.submit(ctx, file, tag)
}

// countEarlier leaves out the rows that an interrupted call had only journalled.
// Catching up has sent them since, so to the caller they are new, once.
func (a *Agent) countEarlier(onBoard []protocols.Submitted) (count int) {
	for _, row := range onBoard {
		if !a.finished[row.Counter] {
			count++
		}
	}
	for _, row := range onBoard {
		delete(a.finished, row.Counter)
	}
	return count
}

// awaitIntake readies a party to post in a role. It waits for the keys, and
// reads on, since a close may have come.
func (a *Agent) awaitIntake(ctx context.Context, role wire.Role) error {
	if err := a.checkRole(role); err != nil {
		return err
	}
	if err := a.Await(ctx, protocols.Keys); err != nil {
		return err
	}
	return a.CatchUp(ctx)
}

func (a *Agent) standing() protocols.SubmitterReport {
	all := a.machine.Submitters()
	if i := slices.IndexFunc(all, func(s protocols.SubmitterReport) bool { return s.Name == a.name }); i >= 0 {
		return all[i]
	}
	return protocols.SubmitterReport{}
}

func (a *Agent) checkRoom(rows int) error {
	switch standing, limit := a.standing(), a.config.Manifest.MaxRows; {
	case a.intakeClosed():
		return refused("intake is closed")
	case standing.SignedOff:
		return refused("%s has signed off, and can submit no more", a.name)
	case standing.Rows+rows > limit:
		return refused("the manifest allows a submitter %d rows; %s has posted %d, and has %d more", limit, a.name, standing.Rows, rows)
	}
	return nil
}

// SignOff says that the submitter has no more rows. It refuses while a submission
// is half done. Repeating it does nothing.
func (a *Agent) SignOff(ctx context.Context) error {
	if err := a.awaitIntake(ctx, wire.Submitter); err != nil || a.standing().SignedOff {
		return err
	}
	if !a.intakeClosed() {
		if err := a.checkNothingLeft(); err != nil {
			return err
		}
		draft, err := a.party.SignOff()
		if err == nil {
			_, err = a.Post(ctx, draft, nil)
		}
		if err != nil || a.standing().SignedOff {
			return err
		}
	}
	return refused("intake was closed before %s signed off", a.name)
}

// checkNothingLeft refuses while an interrupted file has rows to go. A sign-off
// would lose them, and vouch for the smaller crowd.
func (a *Agent) checkNothingLeft() error {
	return a.store.EachSpooled(func(path string, parts home.Parts) error {
		d, err := a.divide(parseParts(parts))
		if err != nil {
			return err
		}
		if d.unposted > 0 {
			return refused("%s cannot sign off: a submit was interrupted with %d of its %d rows still to post; submit the same file again, or remove %s to give those rows up",
				a.name, d.unposted, len(d.receipts), path)
		}
		return nil
	})
}
