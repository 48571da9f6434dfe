package engine

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/tracemix/tmix/wire"
)

// A withdrawal is one that took effect.
type withdrawal struct {
	origin             *origin
	reason             string
	rows, replacements []int // numbers among all submitted rows
}

// A Withdrawal says which rows a submitter took back, and what it put in their place.
type Withdrawal struct {
	Submitter    string      `json:"submitter"`
	Position     int         `json:"position"`
	Reason       string      `json:"reason"` // the submitter's own text
	Rows         []Submitted `json:"rows"`
	Replacements []Submitted `json:"replacements"`
}

func (m *Machine) isWithdrawal(step string) bool {
	return step == StepWithdraw && m.manifest.Corrections
}

func checkReason(reason string) error {
	if reason == "" || len(reason) > MaxTextBytes || !utf8.ValidString(reason) {
		return fmt.Errorf("a withdrawal needs a reason, in UTF-8 of at most %d bytes", MaxTextBytes)
	}
	return nil
}

// Withdraw returns a submitter's withdrawal of the rows with these receipts.
func (p *Party) Withdraw(receipts []string, reason string, replacements [][]byte) (wire.Draft, error) {
	if !p.m.manifest.Corrections {
		return wire.Draft{}, errors.New("the manifest allows no corrections")
	}
	if err := checkReason(reason); err != nil {
		return wire.Draft{}, err
	}
	wanted := map[string]bool{}
	for _, receipt := range receipts {
		wanted[receipt] = true
	}
	var numbers []int
	for number, r := range p.m.intake.rows {
		if r.Rejected == "" && r.origin.submitter == p.Name && wanted[receiptOf(r.digest)] {
			numbers = append(numbers, number)
		}
	}
	if len(numbers) == 0 || len(numbers) != len(wanted) {
		return wire.Draft{}, fmt.Errorf("a withdrawal names accepted rows of %s's own, and %d of these %d are", p.Name, len(numbers), len(wanted))
	}
	draft := p.Draft(Intake, StepWithdraw, p.m.running, append([][]byte{EncodeNumbers(4, numbers...), []byte(reason)}, replacements...)...)
	if len(replacements) > MaxSubmissionRows || len(draft.Body) > MaxSubmissionBytes {
		return wire.Draft{}, fmt.Errorf("one withdrawal carries at most %d replacements, and %d bytes", MaxSubmissionRows, MaxSubmissionBytes)
	}
	draft.Slot = p.m.freeSlot(draft.Slot)
	return draft, nil
}

func (in *intake) judgeWithdrawal(post *wire.Post, b *Body) error {
	from, err := in.takeSubmission(post)
	if err != nil {
		return err
	}
	w := &withdrawal{rows: b.Numbers("rows", 4), reason: string(b.Next("reason"))}
	if b.Err != nil {
		return b.Err
	}
	if err := checkReason(w.reason); err != nil {
		return err
	}
	if !in.closed() {
		if err := in.checkWithdrawn(w.rows, post); err != nil {
			return err
		}
	}
	if err := in.charge(from, len(b.Fields), 0); err != nil {
		return err
	}
	replacements := newBatch(post, b.Fields)
	replacements.origin.counter = 0 // so that no submission's counter names them
	if in.closed() {
		return in.addLate(replacements)
	}

	w.origin = replacements.origin
	in.setWithdrawn(w, true)
	first := len(in.rows)
	in.add(replacements, in.m.sift(post, replacements, b))
	if added := in.rows[first:]; slices.ContainsFunc(added, func(r *Entry) bool { return r.Rejected != "" }) {
		for _, r := range added {
			if r.Rejected == "" {
				delete(in.byID, r.ID)
				r.Rejected, r.Parts = reasonVoid, nil
			}
		}
		in.setWithdrawn(w, false)
		return nil
	}
	for number := first; number < len(in.rows); number++ {
		w.replacements = append(w.replacements, number)
	}
	in.withdrawals = append(in.withdrawals, w)
	return nil
}

// checkWithdrawn checks that a withdrawal names accepted rows of its author's,
// all from the history that it builds on.
func (in *intake) checkWithdrawn(numbers []int, post *wire.Post) error {
	if len(numbers) == 0 {
		return errors.New("malformed rows: it withdraws none")
	}
	for i, number := range numbers {
		if i > 0 && number <= numbers[i-1] {
			return fmt.Errorf("malformed rows: number %d does not ascend", i+1)
		}
		if uint(number) >= uint(len(in.rows)) || in.rows[number].origin.position > in.m.positions[post.Basis] {
			return fmt.Errorf("wrong row: it does not build on submitted row %d", number+1)
		}
		if r := in.rows[number]; r.origin.submitter != post.Slot.Author {
			return fmt.Errorf("wrong row: submitted row %d is %s's", number+1, r.origin.submitter)
		} else if r.Rejected != "" {
			return fmt.Errorf("wrong row: submitted row %d does not count", number+1)
		}
	}
	return nil
}

// setWithdrawn takes a withdrawal's rows off the list, or puts them back. They
// keep their parts until the close, which may undo it.
func (in *intake) setWithdrawn(w *withdrawal, withdrawn bool) {
	for _, number := range w.rows {
		if r := in.rows[number]; withdrawn {
			r.Rejected = reasonWithdrawn
			delete(in.byID, r.ID)
			in.barred[*r.mark]++
		} else {
			r.Rejected, in.byID[r.ID] = "", r
			in.barred[*r.mark]--
		}
	}
}

// undoLateWithdrawals forgets those that the close does not cover.
func (in *intake) undoLateWithdrawals() {
	for last := len(in.withdrawals) - 1; last >= 0 && in.withdrawals[last].origin.position > in.closedAt; last-- {
		in.setWithdrawn(in.withdrawals[last], false)
		in.withdrawals = in.withdrawals[:last]
	}
}

// withdrawalConcern returns why a submitter's withdrawals need approval, or "".
func (in *intake) withdrawalConcern(submitter string) string {
	rows, replacements := 0, 0
	for _, w := range in.withdrawals {
		if w.origin.submitter == submitter {
			rows, replacements = rows+len(w.rows), replacements+len(w.replacements)
		}
	}
	if rows == 0 {
		return ""
	}
	return fmt.Sprintf("%s withdrew %d of its rows, and posted %d in their place", submitter, rows, replacements)
}

func (in *intake) describeWithdrawals() (all []Withdrawal) {
	describe := func(numbers []int) []Submitted {
		return mapRows(len(numbers), func(i int) Submitted { return in.rows[numbers[i]].describe() })
	}
	for _, w := range in.withdrawals {
		all = append(all, Withdrawal{w.origin.submitter, w.origin.position, w.reason, describe(w.rows), describe(w.replacements)})
	}
	return all
}
