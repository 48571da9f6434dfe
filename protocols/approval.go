package protocols

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/wire"
)

const (
	approved = "approve"
	denied   = "deny"
)

// approvals returns the step in which every server's operator allows an
// instance, if it is needed. Its basis and slot name what is approved.
func (m *Machine) approvals(needed bool) []*step {
	if !needed {
		return nil
	}
	return []*step{{
		name:    stepApprove,
		authors: m.servers,
		check: func(t turn, in *body) error {
			decision := string(in.next("decision"))
			switch {
			case in.end() != nil:
				return in.err
			case decision == denied:
				return halt{Denied, fmt.Sprintf("the operator of %s denied it", m.servers[t.server])}
			case decision != approved:
				return errors.New("malformed decision: it neither approves nor denies")
			}
			return nil
		},
	}}
}

// Undecided reports whether an instance waits for approvals. The running hash at
// its close or query, which it returns too, names just what they would allow.
func (m *Machine) Undecided(instance string) (basis wire.Hash, undecided bool) {
	if in := m.instances[instance]; in != nil && in.status().NeedsApproval() {
		return in.basis, true
	}
	return wire.Hash{}, false
}

// Decide returns a server's approval or denial of an instance that is
// [Party.Undecided]: the mix, or a query.
func (p *Party) Decide(instance string, approve bool) (wire.Draft, error) {
	if !slices.Contains(p.Undecided(), instance) {
		return wire.Draft{}, fmt.Errorf("%s does not wait for a decision by %s", instance, p.name)
	}
	decision := denied
	if approve {
		decision = approved
	}
	return p.draft(instance, stepApprove, p.m.instances[instance].basis, []byte(decision)), nil
}
