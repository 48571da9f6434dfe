package agent

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const (
	// An operator's decision is a file, which nothing announces.
	decisionPoll = 250 * time.Millisecond

	forever = time.Duration(math.MaxInt64)
)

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
	worked, wait, err := a.work(ctx)
	if worked || err != nil {
		return err
	}
	if err := a.store.Note(a.head()); err != nil {
		return err
	}
	return a.idle(ctx, wait, undecided)
}

// idle waits for a post, for the operator's decision, or for the end of the server's patience.
func (a *Agent) idle(ctx context.Context, patience time.Duration, undecided []string) error {
	a.meter.rest()
	why := a.idleReason()
	brief, wake := context.WithCancel(ctx)
	defer wake()
	if patience != forever {
		defer time.AfterFunc(patience, wake).Stop()
	}
	if len(undecided) > 0 {
		why += "; see tmix approve"
		go a.watchDecisions(brief, undecided, wake)
	}
	if err := a.Wait(brief, why); brief.Err() == nil {
		return err
	}
	return nil
}

// watchDecisions calls wake once there is a decision on any of some instances.
func (a *Agent) watchDecisions(ctx context.Context, instances []string, wake func()) {
	defer wake()
	isDecided := func(instance string) bool {
		_, decided, err := a.config.Home.Decision(a.config.Manifest, instance)
		return decided || err != nil
	}
	for poll := time.Tick(decisionPoll); ; {
		select {
		case <-ctx.Done():
			return
		case <-poll:
		}
		if slices.ContainsFunc(instances, isDecided) {
			return
		}
	}
}

// work makes one post, if any is the server's to make. If not, it says how soon
// its patience with another server's claim runs out.
func (a *Agent) work(ctx context.Context) (worked bool, wait time.Duration, err error) {
	// A post that was judged out of place leaves its slot due. Sending it again
	// would change nothing, and would keep the server from all other work.
	due := slices.DeleteFunc(a.party.Due(), a.onBoard)
	a.patience.keepOnly(due)
	// What no other server can do instead comes first.
	for _, slot := range due {
		if _, claimable := a.party.Claims(slot); !claimable {
			return true, 0, a.do(ctx, slot)
		}
	}
	wait = forever
	for _, slot := range due {
		claims, _ := a.party.Claims(slot)
		left, lapsed := a.patience.wait(slot, claims, time.Now())
		for _, name := range lapsed {
			a.config.Logger.Warn("a claim has lapsed", "server", name, "on", protocols.InstanceTitle(slot.Instance), "step", slot.Step)
		}
		if left > 0 {
			wait = min(wait, left)
			continue
		}
		// The claim may lose a race, so the next round weighs the step again.
		claim, err := a.party.Claim(slot)
		if err == nil && a.onBoard(claim.Slot) {
			err = a.do(ctx, slot)
		} else if err == nil {
			_, err = a.Post(ctx, claim, nil)
		}
		return true, 0, err
	}
	return false, wait, nil
}

func (a *Agent) do(ctx context.Context, slot wire.Slot) error {
	a.config.Logger.Info("working", "on", protocols.InstanceTitle(slot.Instance), "step", slot.Step)
	return a.Act(ctx, slot)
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
