package querier

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Answer plays the querier's part in one of its queries, verifies the servers'
// parts, and returns the answer. It spends nothing, and may be repeated. The
// error is as [agent.Outcome] has it, or [protocols.ErrNoClassFits].
func (q *Querier) Answer(ctx context.Context, id wire.Hash) (result *Result, err error) {
	err = q.Show(ctx, id, func(r *Result) error {
		result = r
		return nil
	})
	return result, err
}

// Show is [Querier.Answer] for a caller that may fail to pass the answer on.
// Only once show has returned nil does the answer count as given.
func (q *Querier) Show(ctx context.Context, id wire.Hash, show func(*Result) error) error {
	result, err := q.answer(ctx, id)
	if err == nil {
		err = show(result)
	}
	if !q.revisits && (err == nil || errors.Is(err, protocols.ErrNoClassFits)) {
		// Without the note, as on a read-only disk, the same question only gets this answer again.
		_ = q.home.NoteAnswered(q.agent.Machine().Manifest(), id)
	}
	return err
}

func (q *Querier) answer(ctx context.Context, id wire.Hash) (*Result, error) {
	if err := q.finish(ctx, id); err != nil {
		return nil, err
	}
	request, _ := q.agent.Machine().Request(id)
	answer, err := q.agent.Answer(id)
	if errors.Is(err, protocols.ErrNoClassFits) && request.NeedsPreparation() {
		return nil, suggestLabels(fmt.Errorf("%w: some server lied about its masks, and nobody can tell which", err))
	} else if err != nil {
		return nil, err
	}
	return q.lists.result(request, answer)
}

func (q *Querier) finish(ctx context.Context, id wire.Hash) error {
	if err := q.agent.CatchUp(ctx); err != nil {
		return err
	}
	if _, err := q.Find(id.String()); err != nil {
		return err
	}
	instance, machine := id.String(), q.agent.Machine()
	ourTurn := func() int {
		return slices.IndexFunc(q.agent.Party().Due(), func(slot wire.Slot) bool { return slot.Instance == instance })
	}
	for {
		if err := q.agent.Until(ctx, instance, func() bool { return ourTurn() >= 0 }); err != nil {
			if request, _ := machine.Request(id); request.NeedsPreparation() && machine.Status(protocols.Preparation).State == protocols.Failed {
				return suggestLabels(err)
			}
			return err
		}
		turn := ourTurn()
		if turn < 0 {
			return nil
		}
		if err := q.agent.Act(ctx, q.agent.Party().Due()[turn]); err != nil {
			return err
		}
	}
}

// Reveal makes the answer to a label query public, for any auditor to check.
// Repeating it does nothing.
func (q *Querier) Reveal(ctx context.Context, id wire.Hash) error {
	if err := q.agent.CatchUp(ctx); err != nil {
		return err
	}
	query, err := q.Find(id.String())
	switch {
	case err != nil || query.Revealed != nil:
		return err
	case query.Proof == protocols.BySignature:
		return fmt.Errorf("%w: query %s has a signature proof, which convinces only its querier; ask with --proof label", agent.ErrRefused, id.Short())
	}
	if err := q.finish(ctx, id); err != nil {
		return err
	}
	draft, err := q.agent.Party().Reveal(id)
	if err == nil {
		_, err = q.agent.Post(ctx, draft, nil)
	}
	return err
}
