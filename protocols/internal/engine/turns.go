package engine

import (
	"errors"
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

func (m *Machine) judgeStep(in *Instance, post *wire.Post, b *Body) error {
	author, s := post.Slot.Author, in.Due()
	if s == nil || s.Name != post.Slot.Step || !slices.Contains(s.awaited(), author) {
		return outOfTurn("%s", in.whyNotDue())
	}
	m.take(post)
	s.posted = append(s.posted, posting{author: author, id: post.ID})
	if in.State != Running {
		return errLate // its author may have posted before it could know
	}
	defer m.wake()

	err := errors.New("wrong basis: it does not name the last post that the step builds on")
	if post.Basis == s.basis {
		err = s.Check(m.Turn(in, author), b)
	}
	complete := len(s.posted) == len(s.Authors)
	if err == nil && complete {
		err = in.complete(s)
	}

	var stop halt
	switch {
	case errors.As(err, &stop):
		m.end(in, stop.state, stop.reason)
	case err != nil:
		return m.fail(in, newFault(post, err))
	case s.Name == StepDeliver && author == m.Options.Server:
		m.end(in, Unfollowed, "")
	case complete:
		in.Next++
		m.advance(in)
	}
	return nil
}

// complete adds a step's posts to what later ones build on, in server order.
func (in *Instance) complete(s *Step) error {
	for _, author := range s.Authors {
		in.Digest = in.Digest.With("post", s.postOf(author).id[:])
	}
	if s.Finish == nil {
		return nil
	}
	return s.Finish()
}
