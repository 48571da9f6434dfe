package engine

import (
	"errors"
	"fmt"

	"github.com/tracemix/tmix/wire"
)

var (
	// These two are no faults.
	errUnfollowed = errors.New("the instance is not followed")
	errLate       = errors.New("it came too late to count")

	errUnknownBasis error = dispute("it builds on a history that this board does not show")
	errNotKept      error = dispute("it began before what it builds on, or among too many unfinished posts")
)

// A dispute is a fault that the board could have arranged.
type dispute string

func (d dispute) Error() string { return string(d) }

func outOfTurn(format string, args ...any) error {
	return fmt.Errorf("out of turn: "+format, args...)
}

// judge lists every kind of post that there is.
func (m *Machine) judge(post *wire.Post, in *Body) error {
	slot := post.Slot
	if !m.follows(slot) {
		return errUnfollowed
	}
	if role, _ := m.Limit(slot.Step); !m.manifest.Roles(slot.Author).Has(role) {
		return fmt.Errorf("wrong role: only a party with the role %s may post this", role)
	}
	if m.taken[slot] {
		return errors.New("slot taken: the first post in a slot is final")
	}
	if slot.Counter != 0 && slot.Step != StepRows && slot.Step != StepAsk && !m.isWithdrawal(slot.Step) {
		return outOfTurn("this step takes no counter")
	}
	if m.isClaim(slot) {
		return m.judgeClaim(post)
	}
	if m.isLate(slot) {
		m.take(post)
		return errLate
	}
	if _, limit := m.Limit(slot.Step); post.Size > limit {
		in.Err = fmt.Errorf("too large: its body has %d bytes, and the limit is %d", post.Size, limit)
	} else if len(post.Body) != post.Size {
		return errNotKept
	} else {
		in.decode(post.Body)
	}
	switch {
	case slot.Instance == Intake:
		return m.intake.judge(post, in)
	case slot.Instance == QueryPosts && slot.Step == StepAsk:
		return m.judgeQuery(post, in)
	case m.instances[slot.Instance] == nil:
		return outOfTurn("no such instance has begun")
	case slot.Step == StepReveal:
		return m.judgeReveal(post, in)
	default:
		return m.judgeStep(m.instances[slot.Instance], post, in)
	}
}

// take makes post the last word in its slot, whether it is right or wrong.
func (m *Machine) take(post *wire.Post) { m.taken[post.Slot] = true }

// Taken reports whether a slot has had its post.
func (m *Machine) Taken(slot wire.Slot) bool { return m.taken[slot] }

// freeSlot returns slot with the first counter that is not taken.
func (m *Machine) freeSlot(slot wire.Slot) wire.Slot {
	for slot.Counter = 1; ; slot.Counter++ {
		if !m.taken[slot] {
			return slot
		}
	}
}
