package engine

import (
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// A Step is one line of a protocol. It falls due when the one before it is
// complete, and its authors post side by side.
type Step struct {
	Name    string
	Authors []string
	// Prepared makes the step wait for the [Preparation], and build on it.
	Prepared bool

	// Begin, if set, runs when the step falls due.
	Begin func()
	// Make returns an author's post. It is nil where a person decides.
	Make func(t Turn) ([][]byte, error)
	// Check verifies one author's post, and then records it.
	Check func(t Turn, in *Body) error
	// Finish, if set, runs once the step is complete. It can fail only if all
	// its authors collude, so the blame falls on the last.
	Finish func() error

	due    bool      // it has fallen due, and may be complete by now
	basis  wire.Hash // the running hash where it did
	posted []posting // in log order
}

// A posting is a post that used its author's slot in a step.
type posting struct {
	author string
	id     wire.Hash
}

// A Turn is one author's part in a step.
type Turn struct {
	Server  int               // the author's place among the servers, if it is one
	Context oracle.Transcript // mixnet, instance, step, author, and all that the step builds on
	Party   *Party            // only when making the post
	Seed    oracle.Seed       // likewise
}

// Basis returns the running hash where the step fell due.
func (s *Step) Basis() wire.Hash { return s.basis }

func (s *Step) postOf(author string) *posting {
	if i := slices.IndexFunc(s.posted, func(p posting) bool { return p.author == author }); i >= 0 {
		return &s.posted[i]
	}
	return nil
}

// awaited returns the authors that still have their slot.
func (s *Step) awaited() []string {
	return slices.DeleteFunc(slices.Clone(s.Authors), func(author string) bool { return s.postOf(author) != nil })
}

// release lets go of the step's functions, and so of the lists that they work on.
func (s *Step) release() { s.Begin, s.Make, s.Check, s.Finish = nil, nil, nil, nil }
