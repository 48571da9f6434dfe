package agent

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
)

// A MirrorState says how a [Keeper]'s copy stands to the board.
type MirrorState string

// The states of a [Keeper].
const (
	MirrorCatchingUp   MirrorState = "catching up"
	MirrorLive         MirrorState = "live"
	MirrorLost         MirrorState = "lost the board"
	MirrorContradicted MirrorState = "contradicted" // for good
)

// A Keeper is an auditor that keeps a copy of the log, and runs for as long as
// the board does.
type Keeper struct {
	follower *Follower
	mirror   *board.Mirror
	board    board.Source
	state    atomic.Value // a MirrorState
}

// NewKeeper returns a keeper of config.Mirror, which has read nothing yet. Like
// [Audit], it takes nothing on trust.
func NewKeeper(config Config, source board.Source) (*Keeper, error) {
	if config.Mirror == nil {
		return nil, errors.New("a keeper needs a mirror")
	}
	k := &Keeper{mirror: config.Mirror, board: source}
	k.state.Store(MirrorCatchingUp)
	held, err := k.mirror.Read(0)
	if err != nil {
		return nil, err
	}
	config.Home, config.Mirror, config.Checkpoints = nil, nil, nil
	if k.follower, err = Follow(config, held, ""); err != nil {
		return nil, err
	}
	return k, nil
}

// State may be called from any goroutine. It tells of a lost board only if the
// source has the method Lost, as a [board.Link] has.
func (k *Keeper) State() MirrorState {
	state := k.state.Load().(MirrorState)
	if link, ok := k.board.(interface{ Lost() bool }); ok && state != MirrorContradicted && link.Lost() {
		return MirrorLost
	}
	return state
}

// Run verifies what the mirror holds, which needs no board, and then follows
// the board until ctx ends. Faults are no error: they are in the machine's
// report. A board that contradicts the copy is [board.ErrRewritten].
//
// rested hears of the machine whenever Run has read all that there is: first of
// the copy, and from then on of the board. Run ends with its error, if any.
// Run may be called once.
func (k *Keeper) Run(ctx context.Context, rested func(*protocols.Machine) error) error {
	err := k.run(ctx, rested)
	if errors.Is(err, board.ErrRewritten) {
		k.state.Store(MirrorContradicted)
	}
	return err
}

func (k *Keeper) run(ctx context.Context, rested func(*protocols.Machine) error) error {
	f := k.follower
	if err := f.CatchUp(ctx); err != nil {
		return err
	}
	if err := rested(f.machine); err != nil {
		return err
	}
	f.source = &skipping{k.mirror.Tee(k.board), k.mirror.Len()}
	for {
		if err := f.CatchUp(ctx); err != nil {
			return err
		}
		k.state.Store(MirrorLive)
		if err := rested(f.machine); err != nil {
			return err
		}
		if err := f.Wait(ctx, "waiting for the next post"); err != nil {
			return err
		}
	}
}

// skipping is a Source without its first messages.
type skipping struct {
	board.Source
	left int
}

func (s *skipping) Next(ctx context.Context) ([]byte, error) {
	for ; s.left > 0; s.left-- {
		if _, err := s.Source.Next(ctx); err != nil {
			return nil, err
		}
	}
	return s.Source.Next(ctx)
}
