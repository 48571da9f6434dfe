package agent

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// An Agent is a [Follower] that also posts. It may be killed at any moment:
// each post is in its journal before it is sent, and is sent again, byte for
// byte, by the next [Join] or [Agent.CatchUp].
type Agent struct {
	*Follower
	log   board.Log // nil unless it has joined
	store *home.Store
	party *protocols.Party
	name  string
	role  wire.Role

	patience *patience

	furthest home.Mark                      // what the journal had seen before this run
	own      map[wire.Hash]*protocols.Fault // the party's posts that were read back

	unsettled bool               // the outbox may hold a draft
	resumed   map[wire.Slot]bool // the drafts that were found there
	finished  map[uint64]bool    // counters of the rows among them that had to be sent, until reported
}

// Join locks the home, and reads the whole board. It refuses one that
// disagrees with the journal, and then sends what an earlier run left unsent.
// The role decides what need not be verified. The caller must call [Agent.Leave].
func Join(ctx context.Context, config Config, log board.Log, role wire.Role) (*Agent, error) {
	return join(ctx, config, log, role, (*Agent).replay)
}

// join has replay hold the journal against the board, before anything is sent.
func join(ctx context.Context, config Config, log board.Log, role wire.Role, replay func(*Agent, context.Context) error) (*Agent, error) {
	if config.Home == nil {
		return nil, errors.New("a party needs a home to post")
	}
	if err := config.Home.CheckRole(config.Manifest, role); err != nil {
		return nil, err
	}
	if role == wire.Server && !config.TrustModulus && len(config.Manifest.Modulus) > 0 && new(big.Int).SetBytes(config.Manifest.Modulus).Cmp(residue.DefaultModulus()) != 0 {
		return nil, refused("the manifest's modulus is not the default, and whoever knows its factors can read every input; pass --trust-modulus if you trust that nobody does")
	}
	store, err := config.Home.home.Lock(config.Manifest.ID())
	if err != nil {
		return nil, err
	}
	if config.Mirror != nil {
		store.WriteAfter(config.Mirror.Sync)
	}
	a, err := newAgent(ctx, config, log, store, role)
	if err == nil {
		a.log, a.onPost, a.unsettled = log, a.journal, true
		if err = replay(a, ctx); err == nil {
			err = a.CatchUp(ctx)
		}
	}
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return a, nil
}

// newAgent returns one that has heard of no post, journals nothing and cannot post.
func newAgent(ctx context.Context, config Config, source board.Source, store *home.Store, role wire.Role) (a *Agent, err error) {
	a = &Agent{
		store: store, name: config.Home.Signer().Identity().Name, role: role, patience: newPatience(config.Patience),
		furthest: store.Furthest(), own: map[wire.Hash]*protocols.Fault{},
		resumed: map[wire.Slot]bool{}, finished: map[uint64]bool{},
	}
	if a.Follower, err = newFollower(config, source, a.options()); err != nil {
		return nil, err
	}
	if err := a.restore(ctx); err != nil { // a party is tied to its machine
		return nil, gaveUp(err, "reading the board")
	}
	a.party = protocols.NewParty(a.machine, a.name, oracle.SeedFrom(store.Seed()))
	return a, nil
}

// Leave releases the home, after [Follower.Checkpoint].
func (a *Agent) Leave() error {
	a.Checkpoint()
	return a.store.Close()
}

// Party returns the maker of the agent's posts.
func (a *Agent) Party() *protocols.Party { return a.party }

func (a *Agent) checkRole(role wire.Role) error {
	return a.config.Home.CheckRole(a.config.Manifest, role)
}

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

// CatchUp reads all that the board holds now. It then finishes any post that an
// error or a crash interrupted, unless its instance has ended meanwhile.
func (a *Agent) CatchUp(ctx context.Context) error {
	if err := a.Follower.CatchUp(ctx); err != nil || !a.unsettled {
		return err
	}
	drafts, err := a.store.Outbox()
	if err != nil {
		return err
	}
	for _, draft := range drafts {
		if err := a.resume(ctx, draft); err != nil && !isFault(err) { // a fault is logged, and final
			return err
		}
	}
	a.unsettled = false
	return nil
}

func (a *Agent) resume(ctx context.Context, draft wire.Draft) error {
	if a.mayRejoin() && !a.onBoard(draft.Slot) && !a.machine.Passed(draft.Basis) { // only after Rejoin
		a.config.Logger.Warn("dropping a post that builds on what the board has lost", "slot", draft.Slot.String())
		return a.store.Rewind(a.head(), draft.Slot)
	}
	a.resumed[draft.Slot] = true
	switch {
	case a.onBoard(draft.Slot):
		return a.settle(draft.Slot)
	case a.party.Wanted(draft.Slot):
		if intent, _ := a.store.Intent(draft.Slot); intent.Note != (wire.Hash{}) && draft.Slot.Step != stepWithdraw { // only rows have a tag
			a.finished[draft.Slot.Counter] = true
		}
		_, err := a.Post(ctx, draft, nil)
		return err
	case a.role == wire.Server: // other roles may not follow its instance
		return a.settle(draft.Slot)
	}
	return nil
}

// Resumed reports whether [Agent.CatchUp] or [Join] had to finish the post, so
// that whoever began it never heard that it was made.
func (a *Agent) Resumed(id wire.Hash) bool {
	for slot := range a.resumed {
		if intent, _ := a.store.Intent(slot); intent.ID == id {
			return true
		}
	}
	return false
}

func isFault(err error) bool {
	var fault *protocols.Fault
	return errors.As(err, &fault)
}

// Post journals a draft, sends it, and reads the board as far as that post. It
// returns the post's id, and its [*protocols.Fault] if it was judged wrong.
// journalled, if set, hears the id as soon as the post can no longer be lost.
func (a *Agent) Post(ctx context.Context, draft wire.Draft, journalled func(id wire.Hash)) (wire.Hash, error) {
	return a.post(ctx, draft, wire.Hash{}, journalled)
}

func (a *Agent) post(ctx context.Context, draft wire.Draft, note wire.Hash, journalled func(wire.Hash)) (wire.Hash, error) {
	if a.halted != nil {
		return wire.Hash{}, a.halted
	}
	if a.log == nil {
		return wire.Hash{}, refused("the copy ends before %s, which can be posted only to the board", draft.Slot)
	}
	sealed, err := a.config.Home.Signer().Seal(a.config.Manifest, draft)
	if err != nil {
		return wire.Hash{}, err
	}
	id, slot := sealed.ID(), draft.Slot // so that the body can be freed before it is read back
	if err := a.store.Commit(home.Intent{Slot: slot, ID: id, Read: a.head(), Note: note}, draft); err != nil {
		return wire.Hash{}, err
	}
	earlier := a.unsettled
	a.unsettled = true
	if journalled != nil {
		journalled(id)
	}
	if err := a.log.Append(ctx, sealed); err != nil {
		return id, gaveUp(err, "posting")
	}
	a.config.Logger.Debug("posted", "slot", slot.String(), "bytes", len(draft.Body))
	if err := a.readBack(ctx, slot); err != nil {
		return id, err
	}
	if err := a.settle(slot); err != nil {
		return id, err
	}
	a.unsettled = earlier
	if fault := a.own[id]; fault != nil {
		return id, fault
	}
	return id, nil
}

// Act makes and posts the step that is due in a slot. It posts nothing if the
// step is no longer due by the time the post is made.
func (a *Agent) Act(ctx context.Context, slot wire.Slot) error {
	draft, err := a.party.Make(slot)
	if err != nil {
		return err
	}
	if err := a.CatchUp(ctx); err != nil || !slices.Contains(a.party.Due(), slot) {
		return err
	}
	_, err = a.Post(ctx, draft, nil)
	return err
}
