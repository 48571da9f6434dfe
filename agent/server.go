package agent

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/tracemix/tmix/protocols"
)

// An operator's decision is a file, which nothing announces.
const decisionPoll = 250 * time.Millisecond

// Serve is the mix-server: it verifies what it builds on and posts what falls
// due, until ctx ends. Others' faults end their instances, and not Serve.
func (a *Agent) Serve(ctx context.Context) error {
	for {
		err := a.serveOnce(ctx)
		var fault *protocols.Fault
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.As(err, &fault): // logged when it was read back
		case err != nil:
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
		approve, found, err := a.config.Home.Decision(a.config.Manifest, instance)
		if err != nil {
			return err
		}
		if found {
			return a.decide(ctx, instance, approve)
		}
	}
	if due := a.party.Due(); len(due) > 0 {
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

func (a *Agent) decide(ctx context.Context, instance string, approve bool) error {
	a.config.Logger.Info("posting the operator's decision", "on", protocols.InstanceTitle(instance), "approve", approve)
	draft, err := a.party.Decide(instance, approve)
	if err == nil {
		_, err = a.Post(ctx, draft, nil)
	}
	return err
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
