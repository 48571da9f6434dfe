// Package querier asks a mixnet about the links between its inputs and
// outputs, and reads the answers.
//
// Start with [Join] and [Querier.Trace]. To see a query's id before its answer,
// take the steps singly: [Lists.Plan] chooses the rows, [Querier.Ask] posts the
// query, and [Querier.Answer] waits for it, in this run or a later one. Package
// agent has an example of a whole query.
package querier

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A Querier has verified the mix. It is not safe for concurrent use.
type Querier struct {
	agent *agent.Agent
	home  *agent.Home
	name  string
	lists Lists

	revisits bool // so the home must not change
}

// Join verifies the board as far as the outputs. It waits for a mix that is
// under way, and fails with [agent.ErrRefused] if intake is still open. The
// caller must call [Querier.Leave].
func Join(ctx context.Context, config agent.Config, log board.Log) (*Querier, error) {
	a, err := agent.Join(ctx, config, log, wire.Querier)
	if err != nil {
		return nil, err
	}
	return start(ctx, config, a)
}

// Revisit is [Join] for a copy of the log, as [agent.Revisit] has it. The
// querier can read the answers that the copy holds, and can ask nothing.
func Revisit(ctx context.Context, config agent.Config, source board.Source) (*Querier, error) {
	a, err := agent.Revisit(ctx, config, source, wire.Querier)
	if err != nil {
		return nil, err
	}
	q, err := start(ctx, config, a)
	if err == nil {
		q.revisits = true
	}
	return q, err
}

func start(ctx context.Context, config agent.Config, a *agent.Agent) (_ *Querier, err error) {
	if status := a.Machine().Status(protocols.Intake); status.State == protocols.Running {
		err = fmt.Errorf("%w: nothing can be traced before the mix, and intake is not closed: %s", agent.ErrRefused, status)
	} else {
		err = a.Await(ctx, protocols.Mix)
	}
	if err != nil {
		return nil, errors.Join(err, a.Leave())
	}
	lists, _ := ListsOf(a.Machine())
	return &Querier{agent: a, home: config.Home, name: config.Home.Signer().Identity().Name, lists: lists}, nil
}

// Leave releases the home.
func (q *Querier) Leave() error { return q.agent.Leave() }

// Lists returns the verified inputs and outputs. The caller must not change them.
func (q *Querier) Lists() Lists { return q.lists }

// Trace asks a question and waits for its answer. The id is zero if the answer
// was plain, so that nothing was posted.
func (q *Querier) Trace(ctx context.Context, question Question) (id wire.Hash, result *Result, err error) {
	plan, err := q.lists.Plan(question)
	if err != nil {
		return id, nil, err
	}
	if plan.Plain != nil {
		return id, plan.Plain, nil
	}
	if id, err = q.Ask(ctx, plan.Request, nil); err != nil {
		return id, nil, err
	}
	result, err = q.Answer(ctx, id)
	return id, result, err
}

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

// Queries returns the querier's own queries, in log order.
func (q *Querier) Queries() []protocols.QueryReport {
	return slices.DeleteFunc(q.agent.Machine().Queries(), func(query protocols.QueryReport) bool { return query.Querier != q.name })
}

// Find returns the querier's query whose id starts with some hexadecimal digits.
func (q *Querier) Find(prefix string) (protocols.QueryReport, error) {
	matches := slices.DeleteFunc(q.Queries(), func(query protocols.QueryReport) bool {
		return prefix == "" || !strings.HasPrefix(query.ID.String(), strings.ToLower(prefix))
	})
	switch len(matches) {
	case 0:
		return protocols.QueryReport{}, fmt.Errorf("unknown query %q: %s has asked none with that id", prefix, q.name)
	case 1:
		return matches[0], nil
	default:
		return protocols.QueryReport{}, fmt.Errorf("%d queries start with %q: give more of the id", len(matches), prefix)
	}
}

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
