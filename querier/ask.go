package querier

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Ask posts a query, which spends it. It checks the policy first, and posts
// nothing if that refuses: the error is then [agent.ErrRefused] and a
// [*policy.Refusal]. If the querier's same query is unfinished, or its
// answer was never given by [Querier.Answer], Ask returns that one.
//
// known, if set, hears the id as soon as it is fixed.
func (q *Querier) Ask(ctx context.Context, request protocols.Request, known func(id wire.Hash)) (wire.Hash, error) {
	_, classed := q.lists.sides(request.Kind)
	if _, err := classed.columns(request.By); err != nil { // or the answer could never be read
		return wire.Hash{}, err
	}
	if err := q.agent.CatchUp(ctx); err != nil {
		return wire.Hash{}, err
	}
	machine := q.agent.Machine()
	for _, query := range q.Queries() {
		if earlier, _ := machine.Request(query.ID); !sameRequest(earlier, request) {
			continue
		}
		answered, err := q.home.Answered(machine.Manifest(), query.ID)
		if err != nil {
			return wire.Hash{}, err
		}
		if !query.State.Ended() || query.State == protocols.Done && !answered {
			if known != nil {
				known(query.ID)
			}
			return query.ID, nil
		}
	}
	var refusal *policy.Refusal
	if err := machine.Judge(q.name, request); errors.As(err, &refusal) {
		return wire.Hash{}, fmt.Errorf("%w by the policy: %w%s", agent.ErrRefused, err, q.lists.explain(refusal, request))
	} else if err != nil {
		return wire.Hash{}, err
	}
	if status := machine.Status(protocols.Preparation); status.State == protocols.Failed && request.Kind == policy.TraceOut {
		if request.NeedsPreparation() {
			return wire.Hash{}, suggestLabels(agent.Outcome(status))
		}
		if machine.Proofs()[0] == protocols.ByLabel { // then labels are what was being prepared for
			return wire.Hash{}, agent.Outcome(status)
		}
	}
	draft, err := q.agent.Party().Ask(request)
	if err != nil {
		return wire.Hash{}, err
	}
	return q.agent.Post(ctx, draft, known)
}

func sameRequest(a, b protocols.Request) bool {
	return a.Kind == b.Kind && a.Proof == b.Proof &&
		slices.Equal(a.Asked, b.Asked) && slices.Equal(a.Classes, b.Classes) && slices.Equal(a.By, b.By)
}

func suggestLabels(err error) error {
	return fmt.Errorf("%w; a label proof needs no preparation and names every culprit: ask again with --proof label", err)
}
