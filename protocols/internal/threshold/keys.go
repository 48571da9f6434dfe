package threshold

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
)

// KeySteps need all the servers, so a wrong post or a complaint ends the mixnet,
// before any row exists.
func (s *scheme) KeySteps() []*engine.Step {
	recording := func(step string) func(engine.Turn, *engine.Body) error {
		return func(t engine.Turn, in *engine.Body) error {
			return in.Hand(func(fields [][]byte) error { return s.record(keyPost{step, t.Server, t.Context, fields}, in.Trusted) })
		}
	}
	return []*engine.Step{
		{Name: stepCommit, Authors: s.Servers, Make: s.commit, Check: recording(stepCommit)},
		{Name: stepDeal, Authors: s.Servers, Make: s.deal, Check: recording(stepDeal)},
		{Name: stepConfirm, Authors: s.Servers, Make: s.confirm, Check: s.checkConfirm, Finish: s.joinKeys},
	}
}

func (s *scheme) commit(t engine.Turn) ([][]byte, error) {
	return s.setup.Commit(t.Context, t.Party.Seed), nil
}

func (s *scheme) deal(t engine.Turn) ([][]byte, error) {
	return s.setup.Deal(t.Context, t.Party.Seed, t.Server), nil
}

func (s *scheme) confirm(t engine.Turn) ([][]byte, error) {
	return s.setup.Confirm(t.Context, t.Party.Seed, t.Server), nil
}

// A keyPost is a commit or a deal.
type keyPost struct {
	step    string
	server  int
	context oracle.Transcript
	fields  [][]byte
}

func (s *scheme) record(post keyPost, trusted bool) (err error) {
	if post.step == stepCommit {
		s.setup.Commits[post.server], err = s.setup.CheckCommit(post.context, post.fields, trusted)
	} else {
		s.setup.Deals[post.server], err = s.setup.CheckDeal(post.context, post.fields)
	}
	if err == nil {
		s.keyPosts = append(s.keyPosts, post)
	}
	return err
}

func (s *scheme) checkConfirm(t engine.Turn, in *engine.Body) error {
	return in.Hand(func(fields [][]byte) error {
		complaint, err := s.setup.CheckConfirm(t.Context, fields, t.Server)
		if complaint != nil {
			err = fmt.Errorf("bad deal, as the complaint of %s shows: %w", s.Servers[t.Server], complaint.Reason)
			return engine.Blame{Author: s.Servers[complaint.Dealer], Step: stepDeal, Err: err}
		}
		return err
	})
}

func (s *scheme) joinKeys() (err error) {
	if s.keys, err = s.setup.Keys(); err != nil {
		return engine.Blame{Err: err}
	}
	return nil
}

func (s *scheme) OwnsKeys(server *engine.Party) bool {
	commit := s.setup.Commits[slices.Index(s.Servers, server.Name)]
	return commit == nil || commit.MadeFrom(server.Seed)
}

func (s *scheme) sharesOf(t engine.Turn) proof.Shares { return s.setup.Shares(t.Party.Seed, t.Server) }
