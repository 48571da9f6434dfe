package agent

import (
	"context"
	"errors"

	"github.com/tracemix/tmix/board"
)

// Wait blocks until the board may have more, and logs why, unless that is as
// it was last time. At the end of an archive it fails with [ErrRefused].
func (f *Follower) Wait(ctx context.Context, why string) error {
	if why != f.lastWait {
		f.config.Logger.Info(why)
		f.lastWait = why
	}
	stopSaving := f.saveWhenQuiet(ctx)
	err := f.source.Wait(ctx)
	stopSaving()
	f.kept.noteError(err)
	if errors.Is(err, board.ErrEnded) {
		return refused("the archive ends while %s", why)
	}
	return gaveUp(err, why)
}

// Await reads on, and waits, until an instance is done. If it ends otherwise,
// the error is as [Outcome] has it.
func (f *Follower) Await(ctx context.Context, instance string) error {
	return f.Until(ctx, instance, func() bool { return false })
}

// Until is like [Follower.Await], but returns nil as soon as enough returns true.
func (f *Follower) Until(ctx context.Context, instance string, enough func() bool) error {
	for {
		stopped, err := f.ReadUntil(ctx, func() bool { return enough() || f.machine.Status(instance).State.Ended() })
		switch status := f.machine.Status(instance); {
		case err != nil:
			return gaveUp(err, status.String())
		case enough():
			return nil
		case stopped:
			return Outcome(status)
		default:
			if err := f.Wait(ctx, status.String()); err != nil {
				return err
			}
		}
	}
}
