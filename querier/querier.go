// Package querier asks a mixnet about the links between its inputs and
// outputs, and reads the answers.
//
// Start with [Join] and [Querier.Trace]. To see a query's id before its answer,
// take the steps singly: [Lists.Plan] chooses the rows, [Querier.Ask] posts the
// query, and [Querier.Answer] waits for it, in this run or a later one. Package
// agent has an example of a whole query.
//
// [Lists.Shows] says beforehand what an answer would give away, and [Revisit]
// reads old answers from a copy of the log.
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

// Queries returns the querier's own queries, in log order.
func (q *Querier) Queries() []protocols.QueryReport {
	return slices.DeleteFunc(q.agent.Machine().Queries(), func(query protocols.QueryReport) bool { return query.Querier != q.name })
}

// Find returns the querier's query whose id starts with some hexadecimal digits.
// A copy may end before that query, so its lack there is [agent.ErrRefused].
func (q *Querier) Find(prefix string) (protocols.QueryReport, error) {
	matches := slices.DeleteFunc(q.Queries(), func(query protocols.QueryReport) bool {
		return prefix == "" || !strings.HasPrefix(query.ID.String(), strings.ToLower(prefix))
	})
	switch len(matches) {
	case 0:
		if q.revisits && prefix != "" && strings.Trim(prefix, "0123456789abcdefABCDEF") == "" {
			return protocols.QueryReport{}, fmt.Errorf("%w: the copy holds no query %q by %s: it ends before that query, or the id is wrong", agent.ErrRefused, prefix, q.name)
		}
		return protocols.QueryReport{}, fmt.Errorf("unknown query %q: %s has asked none with that id", prefix, q.name)
	case 1:
		return matches[0], nil
	default:
		return protocols.QueryReport{}, fmt.Errorf("%d queries start with %q: give more of the id", len(matches), prefix)
	}
}
