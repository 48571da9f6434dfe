package protocols

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// A step is one line of a protocol. It falls due when the one before it is
// complete, and its authors post side by side.
type step struct {
	name    string
	authors []string
	// needs, if set, returns another instance that must be done first.
	needs func() *instance
	// make returns an author's post. It is nil where a person decides.
	make func(t turn) ([][]byte, error)
	// check verifies one author's post, and then records it.
	check func(t turn, in *body) error
	// finish, if set, runs once all have posted. It can fail only if all of
	// them collude, so the blame falls on the last.
	finish func() error
}

// A turn is one author's part in a step.
type turn struct {
	server  int               // the author's place among the servers, if it is one
	context oracle.Transcript // mixnet, instance, step, author, and all that the step builds on
	party   *Party            // only when making the post
	seed    oracle.Seed       // likewise
}

// An instance is one run of a list of steps.
type instance struct {
	name   string
	steps  []*step
	next   int               // the step that is due, or was when the instance ended
	digest oracle.Transcript // of all that the next step builds on
	basis  wire.Hash         // the running hash where it fell due
	posted map[string]wire.Hash

	state   State
	reason  string // why it ended early
	fault   *Fault
	endedAt int       // the position where it ended
	endedOn wire.Hash // and the running hash there
	waiters []*instance
	onEnd   func()
}

// A halt ends an instance without blaming anyone.
type halt struct {
	state  State
	reason string
}

func (h halt) Error() string { return h.reason }

func (m *Machine) start(in *instance) {
	m.instances[in.name] = in
	m.advance(in)
}

// advance makes the next step due, if it can.
func (m *Machine) advance(in *instance) {
	in.posted = nil
	if in.next == len(in.steps) {
		m.end(in, Done, "")
		return
	}
	s := in.steps[in.next]
	// Even a query that is skipped may be denied, which changes later verdicts.
	if m.skips(in.name) && s.name != stepApprove {
		if s.needs != nil {
			s.needs() // it starts here for everyone, whoever follows this query
		}
		m.end(in, Unfollowed, "")
		return
	}
	if s.needs != nil {
		switch needed := s.needs(); needed.state {
		case Done:
			in.digest = in.digest.With("needs", needed.digest[:])
		case Running:
			in.state, needed.waiters = Pending, append(needed.waiters, in)
			return
		case Unfollowed:
			m.end(in, Unfollowed, "")
			return
		default:
			in.fault = needed.fault
			m.end(in, Failed, fmt.Sprintf("it needs the %s, which failed: %s", needed.name, needed.reason))
			return
		}
	}
	in.state, in.basis, in.posted = Running, m.running, map[string]wire.Hash{}
}

func (m *Machine) end(in *instance, state State, reason string) {
	in.state, in.reason, in.endedAt, in.endedOn = state, reason, m.position, m.running
	for i, s := range in.steps {
		in.steps[i] = &step{name: s.name, authors: s.authors} // lets go of the lists that it worked on
	}
	if in.onEnd != nil {
		in.onEnd()
	}
	for _, waiter := range in.waiters {
		m.advance(waiter)
	}
	in.waiters = nil
}

// awaited returns who has yet to post in the step that is due, or that was
// when the instance ended.
func (in *instance) awaited() (s *step, authors []string) {
	if in.posted == nil {
		return nil, nil
	}
	s = in.steps[in.next]
	return s, slices.DeleteFunc(slices.Clone(s.authors), func(author string) bool {
		_, posted := in.posted[author]
		return posted
	})
}

func (m *Machine) context(instance, step, author string, buildsOn oracle.Transcript) oracle.Transcript {
	id := m.manifest.ID()
	return oracle.New("step").With("mixnet", id[:]).
		WithText("instance", instance).WithText("step", step).WithText("prover", author).
		With("builds on", buildsOn[:])
}

func (m *Machine) turn(in *instance, author string) turn {
	return turn{server: m.serverIndex(author), context: m.context(in.name, in.steps[in.next].name, author, in.digest)}
}

func (m *Machine) judgeStep(in *instance, post *wire.Post, b *body) error {
	author := post.Slot.Author
	s, awaited := in.awaited()
	if s == nil || s.name != post.Slot.Step || !slices.Contains(awaited, author) {
		return outOfTurn("%s", in.whyNotDue())
	}
	m.take(post)
	in.posted[author] = post.ID
	if in.state != Running {
		return errLate // its author may have posted before it could know
	}

	err := errors.New("wrong basis: it does not name the last post that the step builds on")
	if post.Basis == in.basis {
		err = s.check(m.turn(in, author), b)
	}
	complete := len(awaited) == 1
	if err == nil && complete {
		for _, author := range s.authors {
			id := in.posted[author]
			in.digest = in.digest.With("post", id[:])
		}
		if s.finish != nil {
			err = s.finish()
		}
	}

	var stop halt
	switch {
	case errors.As(err, &stop):
		m.end(in, stop.state, stop.reason)
	case err != nil:
		return m.fail(in, post, err)
	case s.name == stepDeliver && author == m.options.Server:
		m.end(in, Unfollowed, "")
	case complete:
		in.next++
		m.advance(in)
	}
	return nil
}

// fail ends an instance, and returns the fault of the post that did it.
func (m *Machine) fail(in *instance, post *wire.Post, err error) *Fault {
	in.fault = newFault(post, err)
	in.fault.Fatal = true
	m.end(in, Failed, in.fault.Error())
	return in.fault
}

func (in *instance) whyNotDue() string {
	switch in.state {
	case Running:
		s, awaited := in.awaited()
		return fmt.Sprintf("the step due is %q, by %s", s.name, joinNames(awaited))
	case Pending:
		return "the instance waits for another"
	case Refused:
		return "the policy refused this query"
	default:
		return fmt.Sprintf("the instance has ended (%s)", in.state)
	}
}
