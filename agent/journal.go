package agent

import (
	"context"
	"fmt"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// replay reads the whole board, and refuses one that the journal contradicts.
// Nothing is posted, and no draft dropped, until it has returned nil.
func (a *Agent) replay(ctx context.Context) error {
	if err := a.Follower.CatchUp(ctx); err != nil {
		return err
	}
	if head := a.head(); head.Position < a.furthest.Position {
		return fmt.Errorf("%w: it has %d posts, and %s has read %d before, so it was rolled back%s", ErrHistory, head.Position, a.name, a.furthest.Position, a.wayBack())
	}
	return a.store.Note(a.head())
}

func (a *Agent) mayRejoin() bool { return !a.config.Manifest.Roles(a.name).Has(wire.Server) }

// wayBack says what to do if the journal and the board disagree by accident.
func (a *Agent) wayBack() string {
	if a.mayRejoin() {
		return "; if its host has filled it from the servers' copies, run tmix rejoin"
	}
	return "; if its store was lost, have its host fill a new one from every copy with tmix board --from"
}

// journal holds each post that is read against the journal, and adds to it.
func (a *Agent) journal(verdict *protocols.Verdict) error {
	post := verdict.Post
	if post.Position == a.furthest.Position && post.Running != a.furthest.Running {
		return fmt.Errorf("%w: its first %d posts are not those that %s read before, so it was rewritten or forked%s", ErrHistory, post.Position, a.name, a.wayBack())
	}
	if post.Slot.Author == a.name {
		if err := a.recognise(post); err != nil {
			return err
		}
		a.own[post.ID] = verdict.Fault
	}
	a.patience.hear(verdict)
	if memo := verdict.Memo(); memo != nil {
		return a.store.Note(markAt(post), memo...)
	}
	return nil
}

// recognise checks that a post under the party's name is one that it remembers.
func (a *Agent) recognise(post *wire.Post) error {
	if post.Slot.Instance == protocols.Keys {
		if err := a.party.CheckSeed(); err != nil {
			return fmt.Errorf("%w: it cannot act for %s: %w; restore the seed and its journal from a backup", ErrHomeDamaged, a.name, err)
		}
	}
	switch intent, journalled := a.store.Intent(post.Slot); {
	case journalled && (intent.ID == post.ID || a.store.Forgot(post.ID)):
		return nil
	case journalled:
		return fmt.Errorf("%w: post %d is signed by %s, but is not the one that this home made for %s; another copy of the home has run", ErrHistory, post.Position, a.name, post.Slot)
	case a.config.Manifest.Roles(a.name).Has(wire.Server) && !a.config.TrustJournal:
		return fmt.Errorf("%w: post %d is signed by %s, but this home has no record of it, so it is an older copy; "+
			"if no other copy runs, and the other servers' operators see the same board, run tmix serve --trust-journal", ErrHistory, post.Position, a.name)
	default:
		return a.store.Adopt(home.Intent{Slot: post.Slot, ID: post.ID, Read: markAt(post), Adopted: true})
	}
}

// made names the posts whose proofs need no check. An adopted one is not among
// them: it may be wrong, and must then be wrong after a restart too.
func (a *Agent) made(post *wire.Post) bool {
	intent, found := a.store.Intent(post.Slot)
	return found && intent.ID == post.ID && !intent.Adopted
}

// onBoard reports whether the party's post in a slot has been read back.
func (a *Agent) onBoard(slot wire.Slot) bool {
	intent, journalled := a.store.Intent(slot)
	_, read := a.own[intent.ID]
	return journalled && read
}

// settle takes a draft from the outbox. The journal first moves past what ended the need for
// it, so that a board which takes that back is caught.
func (a *Agent) settle(slot wire.Slot) error {
	if err := a.store.Note(a.head()); err != nil {
		return err
	}
	if a.mayRejoin() {
		return a.store.Shelve(slot) // no copy need hold it yet
	}
	return a.store.Settle(slot)
}

// markAt is for a post that is being heard of. The machine may be further on, in
// a checkpoint that has yet to be held against the journal.
func markAt(post *wire.Post) home.Mark {
	return home.Mark{Position: post.Position, Running: post.Running}
}

func (a *Agent) head() home.Mark {
	position, running := a.machine.Head()
	return home.Mark{Position: position, Running: running}
}
