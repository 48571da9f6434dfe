package agent

import (
	"context"
	"time"

	"github.com/tracemix/tmix/agent/internal/checkpoint"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
)

// Checkpoints let a follower go on from what an earlier one verified, so that
// it reads only what is new. They need a [board.Resumable], hold no secret, and
// change no verdict. One that cannot be read or written is done without.
//
// The follower's first read takes its machine as far as the checkpoint, which may
// be further than [Follower.ReadUntil] was to go. [Config.Observe] hears of each
// post up to there all the same, without its body. [Follower.Wait] and
// [Follower.Checkpoint] save a new one.
type Checkpoints struct {
	// Cache is their folder for a reader with no home. If it is empty, that
	// reader has none.
	Cache string
	// Borrow lets a reader that skips the preparation go on from a reader that
	// skips nothing, if that has come further. It then skips nothing either.
	Borrow bool
}

// A bookmark is a checkpoint's first part: where in the log it was made.
type bookmark struct {
	// A store that holds the last message with the very time in Place is the one
	// that was read, so all before it is the same too.
	Place board.Place
	Work  work // of getting there
}

// A keeping is a follower's use of checkpoints.
type keeping struct {
	folder   checkpoint.Folder
	source   board.Resumable // beneath any mirror
	options  protocols.Options
	restored bool // or done without

	// verdicts are those of all posts so far. Whatever a follower does with a
	// post, such as holding it against the journal, it does again with these.
	verdicts []protocols.Verdict
	retold   int

	saving
}

// newKeeping returns nil if there are to be no checkpoints.
func newKeeping(config Config, source board.Source, options protocols.Options) *keeping {
	resumable, ok := source.(board.Resumable)
	if !ok || config.Checkpoints == nil || options.Skip == protocols.Intake { // the keys alone are read at once
		return nil
	}
	k := &keeping{source: resumable, options: options}
	switch {
	case config.Home != nil:
		k.folder = config.Home.home.Checkpoints(config.Manifest.ID())
	case config.Checkpoints.Cache != "":
		k.folder = checkpoint.InCache(config.Checkpoints.Cache, config.Manifest.ID())
	default:
		return nil
	}
	return k
}

// kindOf names the checkpoint of the machines that have these options.
func kindOf(options protocols.Options) string {
	switch {
	case options.Server != "":
		return "server"
	case options.Querier != "":
		return "querier"
	case options.Skip == "":
		return "all"
	}
	return "before-" + options.Skip
}

// storedAt gives 0 for a source that keeps none.
func (k *keeping) storedAt(ctx context.Context, at board.Place) (int64, error) {
	if dated, ok := k.source.(interface {
		StoredAt(context.Context, uint64) (time.Time, error)
	}); ok {
		stored, err := dated.StoredAt(ctx, at.Sequence)
		return stored.UnixNano(), err
	}
	return 0, nil
}
