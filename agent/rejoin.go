package agent

import (
	"context"
	"errors"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A Recovery says what [Rejoin] did about the party's posts that the board lacked.
type Recovery struct {
	// Reposted are on the board again, byte for byte, so their receipts hold.
	Reposted []wire.Slot
	// Dropped must be made anew: they built on posts that are lost, or the
	// home did not keep them. Their slots are free again.
	Dropped []wire.Slot
	// LateRows of those reposted came after the close, and do not count.
	LateRows int
}

// Rejoin has a party accept a board that was filled from a copy which ends
// before the party's journal does, and posts again what the copy lacked. It may
// be interrupted and repeated, and does nothing if the journal fits the board.
//
// It refuses a server. Other parties give nothing away on a second history: they
// send the same bytes, or derive fresh secrets from what they build on.
func Rejoin(ctx context.Context, config Config, log board.Log) (*Recovery, error) {
	if config.Home == nil {
		return nil, errors.New("a party needs a home to post")
	}
	role := wire.Organiser | wire.Submitter | wire.Querier
	switch name := config.Home.Signer().Identity().Name; {
	case config.Manifest.Roles(name).Has(wire.Server):
		return nil, refused("%s is a server, and one that forgot what it had read could be made to mix twice: the board must be filled from a copy that reaches as far as its journal", name)
	case config.Manifest.Roles(name).Has(wire.Querier):
		role = wire.Querier // which follows the most
	}
	var lost []wire.Slot
	a, err := join(ctx, config, log, role, func(a *Agent, ctx context.Context) (err error) {
		lost, err = a.rewind(ctx)
		return err
	})
	if err != nil {
		return nil, err
	}
	return a.recovery(lost), a.Leave()
}

// rewind reads the whole board, moves the journal to its end, and puts what it
// lacks back in the outbox. Until then it writes nothing: a journal that had
// moved on would hide the loss from the next run.
func (a *Agent) rewind(ctx context.Context) (lost []wire.Slot, err error) {
	var own []*wire.Post
	a.onPost = func(verdict *protocols.Verdict) error {
		if post := verdict.Post; post.Slot.Author == a.name {
			own = append(own, &wire.Post{ID: post.ID, Slot: post.Slot, Position: post.Position, Running: post.Running})
			a.own[post.ID] = verdict.Fault
		}
		return nil
	}
	if err := a.Follower.CatchUp(ctx); err != nil {
		return nil, err
	}
	if keys := a.machine.Status(protocols.Keys); keys.State != protocols.Done && a.furthest.Position > 0 && !a.machine.Passed(a.furthest.Running) {
		return nil, refused("this board lacks even the servers' keys, so it was not filled from a server's copy: %s", keys)
	}
	var gone []wire.Slot
	for _, intent := range a.store.Intents() {
		if a.onBoard(intent.Slot) {
			continue
		}
		lost = append(lost, intent.Slot)
		if kept, err := a.store.Unshelve(intent); err != nil {
			return nil, err
		} else if !kept {
			gone = append(gone, intent.Slot)
		}
	}
	if err := a.store.Rewind(a.head(), gone...); err != nil {
		return nil, err
	}
	a.furthest, a.onPost = a.head(), a.journal
	for _, post := range own {
		if err := a.recognise(post); err != nil {
			return nil, err
		}
	}
	return lost, nil
}

func (a *Agent) recovery(lost []wire.Slot) *Recovery {
	r, reposted := &Recovery{}, map[uint64]bool{}
	for _, slot := range lost {
		if _, journalled := a.store.Intent(slot); !journalled {
			r.Dropped = append(r.Dropped, slot)
		} else if a.onBoard(slot) { // if not, its instance has ended without it
			r.Reposted = append(r.Reposted, slot)
			reposted[slot.Counter] = reposted[slot.Counter] || slot.Instance == protocols.Intake
		}
	}
	for _, row := range a.machine.Submitted() {
		if row.Submitter == a.name && reposted[row.Counter] && row.Late() {
			r.LateRows++
		}
	}
	return r
}
