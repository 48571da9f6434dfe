package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/wire"
)

// claimPrefix makes the step of a claim from the step that is claimed.
const claimPrefix = "claim-"

// Claims says who has offered to do a step that several servers could. Claims
// save work, and change no verdict.
type Claims struct {
	// Claimants are those that could still post the step, in log order.
	Claimants []string
	// Needed is how many more right posts complete the step.
	Needed int
	// Bytes is about the size of one such post.
	Bytes int
}

// Claims returns the claims to a slot that is due, if its step is worth claiming.
func (p *Party) Claims(slot wire.Slot) (claims Claims, claimable bool) {
	in := p.m.instances[slot.Instance]
	s := in.fallenDue(slot.Step)
	if s == nil || !in.isOpen(s) || s.Quorum == 0 || s.Name == StepApprove {
		return Claims{}, false
	}
	awaited := s.awaited()
	claimants := slices.DeleteFunc(slices.Clone(s.claimants), func(name string) bool { return !slices.Contains(awaited, name) })
	return Claims{claimants, s.needed(), s.Bytes}, slot.Author == p.Name && slices.Contains(awaited, p.Name)
}

// Claim returns the party's claim to such a step.
func (p *Party) Claim(slot wire.Slot) (wire.Draft, error) {
	if _, claimable := p.Claims(slot); !claimable {
		return wire.Draft{}, fmt.Errorf("%s cannot be claimed now", slot)
	}
	return p.Draft(slot.Instance, claimPrefix+slot.Step, p.m.instances[slot.Instance].Due().basis), nil
}

func (m *Machine) isClaim(slot wire.Slot) bool {
	return m.rules.Quorum > 0 && strings.HasPrefix(slot.Step, claimPrefix)
}

// judgeClaim takes any body, and any basis that the board has shown.
func (m *Machine) judgeClaim(post *wire.Post) error {
	in := m.instances[post.Slot.Instance]
	s := in.fallenDue(strings.TrimPrefix(post.Slot.Step, claimPrefix))
	if s == nil {
		return outOfTurn("it claims a step that has not fallen due")
	}
	m.take(post)
	if !in.isOpen(s) {
		return errLate
	}
	s.claimants = append(s.claimants, post.Slot.Author)
	return nil
}
