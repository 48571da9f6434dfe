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

// errDenial is a decision that is no fault, and does not count.
var errDenial = errors.New("denied")

// approvals returns the step in which the servers allow an instance. Its basis
// and slot name what is approved. If not manual, they do so by themselves.
func (m *Machine) approvals(manual bool) *Step {
	s := &Step{Name: StepApprove, Authors: m.Servers, Quorum: m.rules.Quorum}
	s.Check = func(t Turn, in *Body) error {
		decision := string(in.Next("decision"))
		switch {
		case in.End() != nil:
			return in.Err
		case decision == denied && s.Quorum == 0:
			return halt{Denied, fmt.Sprintf("the operator of %s denied it", m.Servers[t.Server])}
		case decision == denied:
			return errDenial
		case decision != approved:
			return errors.New("malformed decision: it neither approves nor denies")
		}
		return nil
	}
	if !manual {
		s.Make = func(Turn) ([][]byte, error) { return [][]byte{[]byte(approved)}, nil }
	}
	return s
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
