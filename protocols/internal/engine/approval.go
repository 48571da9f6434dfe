package engine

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
func (m *Machine) approvals(needed bool) []*Step {
	if !needed {
		return nil
	}
	return []*Step{{
		Name:    StepApprove,
		Authors: m.Servers,
		Check: func(t Turn, in *Body) error {
			decision := string(in.Next("decision"))
			switch {
			case in.End() != nil:
				return in.Err
			case decision == denied:
				return halt{Denied, fmt.Sprintf("the operator of %s denied it", m.Servers[t.Server])}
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
		return in.Due().basis, true
	}
	return wire.Hash{}, false
}

// Decide returns a server's approval or denial of an instance that is
// [Party.Undecided]: the mix, or a query.
func (p *Party) Decide(instance string, approve bool) (wire.Draft, error) {
	if !slices.Contains(p.Undecided(), instance) {
		return wire.Draft{}, fmt.Errorf("%s does not wait for a decision by %s", instance, p.Name)
	}
	decision := denied
	if approve {
		decision = approved
	}
	return p.Draft(instance, StepApprove, p.m.instances[instance].Due().basis, []byte(decision)), nil
}
