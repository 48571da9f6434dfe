package engine

import (
	"cmp"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// A Step is one line of a protocol. It falls due when the one before it is
// complete, and its authors post side by side.
type Step struct {
	Name    string
	Authors []string
	// Quorum is how many right posts complete the step. A wrong one is passed
	// over. If it is 0, all the authors must post, and a wrong post ends the instance.
	Quorum int
	// Rotates closes the step to authors whose post counted in an earlier such
	// step. That is fixed when it falls due.
	Rotates bool
	// Heavy marks the steps during which readers hold a whole list. A query
	// waits with them until its querier's earlier-started queries are past theirs.
	Heavy bool
	// Bytes is about the size of one post, by which an agent measures its patience.
	Bytes int
	// Prepared makes the step wait for the [Preparation], and build on it.
	Prepared bool

	// Begin, if set, runs when the step falls due.
	Begin func()
	// Make returns an author's post. It is nil where a person decides.
	Make func(t Turn) ([][]byte, error)
	// Check verifies one author's post, and then records it.
	Check func(t Turn, in *Body) error
	// Finish, if set, runs once the step is complete. It can fail only if all
	// its authors collude, so the blame falls on the last, unless it is a [Blame].
	Finish func() error

	due       bool      // it has fallen due, and may be complete by now
	basis     wire.Hash // the running hash where it did
	posted    []posting // in log order
	claimants []string  // likewise
}

// A posting is a post that used its author's slot in a step.
type posting struct {
	author   string
	id       wire.Hash
	position int
	counted  bool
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

// postedBy returns the authors whose posts counted, or those whose did not.
func (s *Step) postedBy(counted bool) (authors []string) {
	for _, p := range s.posted {
		if p.counted == counted {
			authors = append(authors, p.author)
		}
	}
	return authors
}

// size returns how many right posts complete the step, and needed how many more.
func (s *Step) size() int   { return cmp.Or(s.Quorum, len(s.Authors)) }
func (s *Step) needed() int { return s.size() - len(s.postedBy(true)) }

// release lets go of the step's functions, and so of the lists that they work on.
func (s *Step) release() { s.Begin, s.Make, s.Check, s.Finish = nil, nil, nil, nil }
