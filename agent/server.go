package agent

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// An operator's decision is a file, which nothing announces.
const decisionPoll = 250 * time.Millisecond

// Serve is the mix-server: it verifies what it builds on and posts what falls
// due, until ctx ends. Others' faults end their instances, and not Serve.
func (a *Agent) Serve(ctx context.Context) error {
	if a.role != wire.Server { // any other skips checks that a server needs
		return refused("wrong role: this needs the role %s, and %s joined as %s", wire.Server, a.name, a.role)
	}
	for {
		err := a.serveOnce(ctx)
		switch {
		case err != nil && errors.Is(err, ctx.Err()):
			return err
		case ctx.Err() != nil:
			return gaveUp(ctx.Err(), a.idleReason())
		case err != nil && !isFault(err): // a fault was logged when it was read back
			return err
		}
	}
}

func (a *Agent) serveOnce(ctx context.Context) error {
	if err := a.CatchUp(ctx); err != nil {
		return err
	}
	undecided := a.party.Undecided()
	for _, instance := range undecided {
		draft, decided, err := a.decision(instance)
		if err != nil {
			return err
		}
		if decided && !a.onBoard(draft.Slot) {
			a.config.Logger.Info("posting the operator's decision", "on", protocols.InstanceTitle(instance))
			_, err = a.Post(ctx, draft, nil)
			return err
		}
	}
	// A post that was judged out of place leaves its slot due. Sending it again
	// would change nothing, and would keep the server from all other work.
	if due := slices.DeleteFunc(a.party.Due(), a.onBoard); len(due) > 0 {
		a.config.Logger.Info("working", "on", protocols.InstanceTitle(due[0].Instance), "step", due[0].Step)
		return a.Act(ctx, due[0])
	}
	if err := a.store.Note(a.head()); err != nil {
		return err
	}
	if len(undecided) == 0 {
		return a.Wait(ctx, a.idleReason())
	}
	brief, cancel := context.WithTimeout(ctx, decisionPoll)
	defer cancel()
	if err := a.Wait(brief, a.idleReason()+"; see tmix approve"); brief.Err() == nil {
		return err
	}
	return nil
}

// decision returns the post of the operator's decision, if there is one yet.
func (a *Agent) decision(instance string) (draft wire.Draft, decided bool, err error) {
	decision, decided, err := a.config.Home.home.Decision(a.config.Manifest.ID(), instance)
	if !decided {
		return draft, false, err
	}
	draft, err = a.party.Decide(instance, decision.Approve)
	if err == nil && draft.Basis != decision.Basis {
		err = fmt.Errorf("%w: it showed the operator of %s another history of the %s, so it was forked", ErrHistory, a.name, protocols.InstanceTitle(instance))
	}
	return draft, err == nil, err
}

func (a *Agent) idleReason() string {
	var reasons []string
	for _, status := range a.machine.Waiting() {
		reasons = append(reasons, status.String())
	}
	switch mix := a.machine.Status(protocols.Mix); {
	case reasons != nil:
		return strings.Join(reasons, "; ")
	case mix.State == protocols.Done:
		return "waiting for a query"
	default:
		return "nothing more can happen: " + mix.String()
	}
}
