package engine

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// An Instance is one run of a list of steps.
type Instance struct {
	Name   string
	Steps  []*Step
	Next   int               // the step that is due, or was when the instance ended
	Digest oracle.Transcript // of all that the next step builds on

	State   State
	EndedAt int       // the position where it ended
	EndedOn wire.Hash // and the running hash there

	startedAt int    // the position where its approval was complete
	reason    string // why it ended early
	fault     *Fault
	query     *Query // if it is one
}

// A halt ends an instance without blaming anyone.
type halt struct {
	state  State
	reason string
}

func (h halt) Error() string { return h.reason }

// Instance returns an instance that has begun, or nil.
func (m *Machine) Instance(name string) *Instance { return m.instances[name] }

func (m *Machine) start(in *Instance) {
	m.instances[in.Name] = in
	m.advance(in)
}

// advance makes the next step due, if it can.
func (m *Machine) advance(in *Instance) {
	if in.Next == len(in.Steps) {
		m.end(in, Done, "")
		return
	}
	s := in.Steps[in.Next]
	if in.startedAt == 0 && s.Name != StepApprove {
		in.startedAt = m.position
	}
	if s.Prepared && m.instances[Preparation] == nil { // it starts here for everyone, whoever follows this query
		m.start(&Instance{Name: Preparation, Digest: m.mix.Digest, Steps: m.scheme.PreparationSteps()})
	}
	// Even a query that is skipped may be denied, which changes later verdicts.
	if m.skips(in.Name) && s.Name != StepApprove {
		m.end(in, Unfollowed, "")
		return
	}
	if m.blocker(in) != nil {
		in.State = Pending
		return
	}
	if s.Prepared {
		needed := m.instances[Preparation]
		if needed.State != Done {
			in.fault = needed.fault
			m.end(in, Failed, fmt.Sprintf("it needs the %s, which failed: %s", needed.Name, needed.reason))
			return
		}
		in.Digest = in.Digest.With("needs", needed.Digest[:])
	}
	in.State, s.due, s.basis = Running, true, m.running
	for _, earlier := range in.Steps[:in.Next] {
		if s.Rotates && earlier.Rotates {
			s.Authors = slices.DeleteFunc(slices.Clone(s.Authors), func(author string) bool { return slices.Contains(earlier.postedBy(true), author) })
		}
	}
	if s.Begin != nil {
		s.Begin()
	}
}

// blocker returns the instance for which the next step has to wait, if any.
func (m *Machine) blocker(in *Instance) *Instance {
	if preparation := m.instances[Preparation]; in.Steps[in.Next].Prepared && !preparation.State.Ended() {
		return preparation
	}
	if in.query == nil || !in.Steps[in.Next].Heavy {
		return nil
	}
	for _, q := range m.queries.all {
		earlier := q.Report.Querier == in.query.Report.Querier && 0 < q.startedAt && q.startedAt < in.startedAt
		if earlier && !q.State.Ended() && q.Steps[q.Next].Heavy {
			return q.Instance
		}
	}
	return nil
}

// wake advances the queries that need wait no longer.
func (m *Machine) wake() {
	for {
		i := slices.IndexFunc(m.queries.all, func(q *Query) bool { return q.State == Pending && m.blocker(q.Instance) == nil })
		if i < 0 {
			return
		}
		m.advance(m.queries.all[i].Instance)
	}
}

func (m *Machine) end(in *Instance, state State, reason string) {
	in.State, in.reason, in.EndedAt, in.EndedOn = state, reason, m.position, m.running
	for _, s := range in.Steps {
		s.release()
	}
	if in.query != nil {
		m.endQuery(in.query)
	}
}

// fail ends an instance, and returns the fault that did it.
func (m *Machine) fail(in *Instance, fault *Fault) *Fault {
	in.fault, fault.Fatal = fault, true
	m.end(in, Failed, fault.Error())
	return fault
}

// Due returns the step that is due, or that was when the instance ended, or nil.
func (in *Instance) Due() *Step {
	if in.Next < len(in.Steps) && in.Steps[in.Next].due {
		return in.Steps[in.Next]
	}
	return nil
}

// fallenDue returns the step of that name, if it has. The instance may be nil.
func (in *Instance) fallenDue(name string) *Step {
	if in == nil {
		return nil
	}
	if i := slices.IndexFunc(in.Steps, func(s *Step) bool { return s.Name == name && s.due }); i >= 0 {
		return in.Steps[i]
	}
	return nil
}

// isOpen reports whether a post in s could still count.
func (in *Instance) isOpen(s *Step) bool { return in.State == Running && in.Due() == s }

func (in *Instance) whyNotDue() string {
	switch in.State {
	case Running:
		return fmt.Sprintf("the step due is %q, by %s", in.Due().Name, joinNames(in.Due().awaited()))
	case Pending:
		return "the instance waits for another"
	case Refused:
		return "the policy refused this query"
	default:
		return fmt.Sprintf("the instance has ended (%s)", in.State)
	}
}
