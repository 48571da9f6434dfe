package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// Context returns what every proof and secret of one author's post is bound to.
func (m *Machine) Context(instance, step, author string, buildsOn oracle.Transcript) oracle.Transcript {
	id := m.manifest.ID()
	return oracle.New("step").With("mixnet", id[:]).
		WithText("instance", instance).WithText("step", step).WithText("prover", author).
		With("builds on", buildsOn[:])
}

// Turn returns an author's part in an instance's next step, as a verifier sees it.
func (m *Machine) Turn(in *Instance, author string) Turn {
	return Turn{Server: slices.Index(m.Servers, author), Context: m.Context(in.Name, in.Steps[in.Next].Name, author, in.Digest)}
}

// isLate reports whether a slot is in a step with a quorum that has no more use
// for it. Such a post is not even read.
func (m *Machine) isLate(slot wire.Slot) bool {
	in := m.instances[slot.Instance]
	s := in.fallenDue(slot.Step)
	return s != nil && s.Quorum > 0 && !in.isOpen(s) && slices.Contains(s.Authors, slot.Author)
}

func (m *Machine) judgeStep(in *Instance, post *wire.Post, b *Body) error {
	author, s := post.Slot.Author, in.Due()
	if s == nil || s.Name != post.Slot.Step || !slices.Contains(s.awaited(), author) {
		return outOfTurn("%s", in.whyNotDue())
	}
	m.take(post)
	s.posted = append(s.posted, posting{author: author, id: post.ID, position: post.Position})
	if in.State != Running {
		return errLate // its author may have posted before it could know
	}
	defer m.wake()

	err := errors.New("wrong basis: it does not name the last post that the step builds on")
	if post.Basis == s.basis {
		err = s.Check(m.Turn(in, author), b)
	}
	if err != nil && s.Quorum > 0 {
		return m.passOver(in, post, err)
	}
	if err == nil {
		s.postOf(author).counted, b.counted = true, s.Quorum > 0 && s.Name != StepApprove
		if s.needed() == 0 {
			err = in.complete(s)
		}
	}

	var stop halt
	switch {
	case errors.As(err, &stop):
		m.end(in, stop.state, stop.reason)
	case err != nil:
		return m.fail(in, in.blame(post, err))
	case s.Name == StepDeliver && author == m.Options.Server:
		m.end(in, Unfollowed, "")
	case s.needed() == 0:
		in.Next++
		m.advance(in)
	}
	return nil
}

// passOver leaves a step with a quorum due after a wrong post or a denial, for
// as long as enough others have their slot.
func (m *Machine) passOver(in *Instance, post *wire.Post, err error) error {
	s := in.Due()
	hopeless := len(s.awaited()) < s.needed()
	if hopeless && s.Name == StepApprove {
		m.end(in, Denied, fmt.Sprintf("the operators of %s denied it", joinNames(s.postedBy(false))))
	}
	if errors.Is(err, errDenial) {
		return nil
	}
	fault := newFault(post, err)
	if fault.Fatal = hopeless; hopeless && s.Name != StepApprove {
		return m.fail(in, fault)
	}
	return fault
}

// complete adds the posts that counted to what later steps build on, in server order.
func (in *Instance) complete(s *Step) error {
	for _, author := range s.Authors {
		if p := s.postOf(author); p != nil && p.counted {
			in.Digest = in.Digest.With("post", p.id[:])
		}
	}
	if s.Finish == nil {
		return nil
	}
	return s.Finish()
}

// A Blame is an error that is not the fault of the post in hand. With no Author
// it is nobody's: sound proofs rule it out. Otherwise it is that author's, in an
// earlier step of the instance.
type Blame struct {
	Author, Step string
	Err          error
}

func (b Blame) Error() string { return b.Err.Error() }

func (in *Instance) blame(post *wire.Post, err error) *Fault {
	fault := newFault(post, err)
	if other, ok := errors.AsType[Blame](err); ok {
		if fault.Author = other.Author; other.Author != "" {
			fault.Step, fault.Position = other.Step, in.fallenDue(other.Step).postOf(other.Author).position
		}
	}
	return fault
}
