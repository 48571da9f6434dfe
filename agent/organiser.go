package agent

import (
	"context"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// CloseIntake is the organiser's close. It waits for every submitter to sign
// off, unless force is set; the servers' operators must then approve. It
// refuses to close a list that is too short to mix, since a close is final.
func (a *Agent) CloseIntake(ctx context.Context, force bool) error {
	for {
		if err := a.awaitIntake(ctx, wire.Organiser); err != nil {
			return err
		}
		if a.intakeClosed() {
			return a.closedAlready()
		}
		status := a.machine.Status(protocols.Intake)
		if force || status.Posted >= len(a.config.Manifest.Submitters) {
			break
		}
		if err := a.Wait(ctx, status.String()+"; close --force goes on without"); err != nil {
			return err
		}
	}
	switch rows, least := a.machine.Report().Accepted, a.config.Manifest.MinRows; {
	case rows == 0:
		return refused("the list is empty: no row has been accepted, and the manifest's minimum is %d", least)
	case rows < least:
		return refused("too few rows to mix: %d accepted, and the manifest's minimum is %d", rows, least)
	}
	draft, err := a.party.Close()
	if err == nil {
		_, err = a.Post(ctx, draft, nil)
	}
	return err
}

// closedAlready is no error if the close was an interrupted call's.
func (a *Agent) closedAlready() error {
	draft, err := a.party.Close() // for its slot alone
	if err == nil && !a.resumed[draft.Slot] {
		return refused("intake is already closed")
	}
	return err
}

func (a *Agent) intakeClosed() bool {
	return a.machine.Status(protocols.Intake).State == protocols.Done
}
