package agent

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// An Agent is a [Follower] that also posts. It may be killed at any moment:
// each post is in its journal before it is sent, and is sent again on the next
// [Join], byte for byte.
type Agent struct {
	*Follower
	log   board.Log
	store *home.Store
	party *protocols.Party
	name  string
	role  wire.Role

	furthest home.Mark                      // what the journal had seen before this run
	own      map[wire.Hash]*protocols.Fault // the party's posts that were read back
	resent   bool                           // whether Join had to finish a post
}

// Join locks the home, and reads the whole board. It refuses one that
// disagrees with the journal, and then sends what an earlier run left unsent.
// The role decides what need not be verified. The caller must call [Agent.Leave].
func Join(ctx context.Context, config Config, log board.Log, role wire.Role) (*Agent, error) {
	if config.Home == nil {
		return nil, errors.New("a party needs a home to post")
	}
	if err := config.Home.CheckRole(config.Manifest, role); err != nil {
		return nil, err
	}
	if role == wire.Server && !config.TrustModulus && new(big.Int).SetBytes(config.Manifest.Modulus).Cmp(residue.DefaultModulus()) != 0 {
		return nil, refused("the manifest's modulus is not the default, and whoever knows its factors can read every input; pass --trust-modulus if you trust that nobody does")
	}
	store, err := config.Home.home.Lock(config.Manifest.ID())
	if err != nil {
		return nil, err
	}
	a := &Agent{
		log: log, store: store, name: config.Home.Signer().Identity().Name, role: role,
		furthest: store.Furthest(), own: map[wire.Hash]*protocols.Fault{},
	}
	if a.Follower, err = newFollower(config, log, a.options()); err == nil {
		a.onPost = a.journal
		a.party = protocols.NewParty(a.machine, a.name, oracle.SeedFrom(store.Seed()))
		err = a.recover(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return a, nil
}

// Leave releases the home.
func (a *Agent) Leave() error { return a.store.Close() }

// Party returns the maker of the agent's posts.
func (a *Agent) Party() *protocols.Party { return a.party }

func (a *Agent) options() protocols.Options {
	options := protocols.Options{Verified: a.store.Verified, Made: a.made}
	switch a.role {
	case wire.Server:
		options.Server = a.name
	case wire.Querier:
		options.Querier = a.name
	default:
		options.Skip = protocols.Mix
	}
	return options
}

func (a *Agent) made(post *wire.Post) bool {
	intent, found := a.store.Intent(post.Slot)
	return found && intent.ID == post.ID
}

func (a *Agent) head() home.Mark {
	position, running := a.machine.Head()
	return home.Mark{Position: position, Running: running}
}

// journal holds each post that is read against the journal, and adds to it.
func (a *Agent) journal(verdict *protocols.Verdict) error {
	post := verdict.Post
	if post.Position == a.furthest.Position && post.Running != a.furthest.Running {
		return fmt.Errorf("%w: its first %d posts are not those that %s read before, so it was rewritten or forked", ErrHistory, post.Position, a.name)
	}
	if post.Slot.Author == a.name {
		if err := a.readBack(post); err != nil {
			return err
		}
		a.own[post.ID] = verdict.Fault
	}
	if verdict.Verified {
		return a.store.Note(a.head(), post.Running)
	}
	return nil
}

func (a *Agent) readBack(post *wire.Post) error {
	_, journalled := a.store.Intent(post.Slot)
	switch {
	case a.made(post):
		return a.store.Settle(post.Slot)
	case journalled:
		return fmt.Errorf("%w: post %d is signed by %s, but is not the one that this home made for %s; another copy of the home has run", ErrHistory, post.Position, a.name, post.Slot)
	case a.config.Manifest.Roles(a.name).Has(wire.Server) && !a.config.TrustJournal:
		return fmt.Errorf("%w: post %d is signed by %s, but this home has no record of it, so it is an older copy; "+
			"if no other copy runs, and the other servers' operators see the same board, run tmix serve --trust-journal", ErrHistory, post.Position, a.name)
	default:
		return a.store.Adopt(home.Intent{Slot: post.Slot, ID: post.ID, Read: a.head()})
	}
}

func (a *Agent) recover(ctx context.Context) error {
	if err := a.CatchUp(ctx); err != nil {
		return err
	}
	if head := a.head(); head.Position < a.furthest.Position {
		return fmt.Errorf("%w: it has %d posts, and %s has read %d before, so it was rolled back", ErrHistory, head.Position, a.name, a.furthest.Position)
	}
	if err := a.party.CheckSeed(); err != nil {
		return fmt.Errorf("%w: this home cannot act for %s: %w", ErrHomeDamaged, a.name, err)
	}
	if err := a.store.Note(a.head()); err != nil {
		return err
	}
	unsent, err := a.store.Outbox()
	if err != nil {
		return err
	}
	for _, draft := range unsent {
		if a.party.Wanted(draft.Slot) {
			a.resent = true
			_, err = a.Post(ctx, draft, nil)
		} else if a.role == wire.Server { // other roles may not follow its instance
			err = a.store.Settle(draft.Slot)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Post journals a draft, sends it, and reads the board as far as that post. It
// returns the post's id, and its [*protocols.Fault] if it was judged wrong.
// journalled, if set, hears the id as soon as the post can no longer be lost.
func (a *Agent) Post(ctx context.Context, draft wire.Draft, journalled func(id wire.Hash)) (wire.Hash, error) {
	return a.post(ctx, draft, wire.Hash{}, journalled)
}

func (a *Agent) post(ctx context.Context, draft wire.Draft, note wire.Hash, journalled func(wire.Hash)) (wire.Hash, error) {
	sealed, err := a.config.Home.Signer().Seal(a.config.Manifest, draft)
	if err != nil {
		return wire.Hash{}, err
	}
	id := sealed.ID()
	if err := a.store.Commit(home.Intent{Slot: draft.Slot, ID: id, Read: a.head(), Note: note}, draft); err != nil {
		return id, err
	}
	if journalled != nil {
		journalled(id)
	}
	if err := a.log.Append(ctx, sealed); err != nil {
		return id, gaveUp(err, "posting")
	}
	a.config.Logger.Debug("posted", "slot", draft.Slot.String(), "bytes", len(draft.Body))
	shown, err := a.ReadUntil(ctx, func() bool {
		_, read := a.own[id]
		return read
	})
	switch {
	case err != nil:
		return id, gaveUp(err, "reading back a post")
	case !shown:
		return id, fmt.Errorf("%w: it acknowledged the post for %s, and does not show it", ErrHistory, draft.Slot)
	case a.own[id] != nil:
		return id, a.own[id]
	}
	return id, nil
}

// Act makes and posts the step that is due in a slot. It posts nothing if the
// instance has ended by the time the post is made.
func (a *Agent) Act(ctx context.Context, slot wire.Slot) error {
	draft, err := a.party.Make(slot)
	if err != nil {
		return err
	}
	if err := a.CatchUp(ctx); err != nil || !a.party.Wanted(slot) {
		return err
	}
	_, err = a.Post(ctx, draft, nil)
	return err
}
