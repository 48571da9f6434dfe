// Package agent is a party that follows the board: the event loop, the home
// folder, and the roles of server, submitter, organiser and auditor.
//
// Start with [Follow] to read a mixnet, or [Audit] to check all of it. [Join]
// adds a home, and with it the right to post: see [Agent.Serve],
// [Agent.Submit] and [Agent.CloseIntake]. Package querier has the last role.
//
// Nothing here is safe for concurrent use. Whatever waits does so until its
// context ends, and its error then says for whom it waited.
package agent

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

var (
	// ErrRefused marks what the mixnet will not do, through nobody's fault: the
	// party has the wrong role, intake is closed, the policy forbids it.
	ErrRefused = errors.New("refused")
	// ErrHistory means that the board and the party's journal disagree about
	// the past. Going on could give rows away, so the party halts.
	ErrHistory = errors.New("the board disagrees with the journal")
)

func refused(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRefused, fmt.Sprintf(format, args...))
}

// Config is what every party needs.
type Config struct {
	Manifest *wire.Manifest
	// Home is needed to post. A reader may give one too, and is then spared
	// the proofs that its party has verified before.
	Home *Home
	// Mirror, if set, gets every message that is read, and is synced before the
	// journal. A board filled from it thus satisfies the party.
	Mirror *board.Mirror
	// Checkpoints, if set, spare a follower what an earlier one has read.
	Checkpoints *Checkpoints
	// Logger hears of posts, faults and waits. Nil logs nothing.
	Logger hclog.Logger
	// Progress, if set, hears how far long work has come. That includes a long
	// first pass over a source that has a method Health() board.Health, as a board's
	// client has, or Progress() (done, total int).
	Progress func(task string, done, total int)
	// Observe, if set, is called after each post, from the loop that reads.
	Observe func(*protocols.Machine, *protocols.Verdict)

	// Patience is how long a server waits for another that has claimed a small
	// step, before it does the step too. It waits longer for a large one. Zero
	// means [DefaultPatience].
	Patience time.Duration

	// TrustModulus lets a server work with an N other than the default.
	// Whoever knows its factors can read every input.
	TrustModulus bool
	// TrustJournal lets a server go on although the board has posts of its own
	// that its journal lacks, as after a restore from a backup. It is the
	// operator's word that no other copy runs, and that the board is the true one.
	TrustJournal bool
}

// A Follower feeds the board to a [protocols.Machine].
type Follower struct {
	config   Config
	source   board.Source
	machine  *protocols.Machine
	onPost   func(*protocols.Verdict) error
	halted   error // onPost's: the machine is past that post, so no retry could mend it
	lastWait string
	kept     *keeping // nil without checkpoints
	meter    meter
}

// Follow returns a reader that has read nothing yet. skip is
// [protocols.Options.Skip]; if empty, everything is checked.
func Follow(config Config, source board.Source, skip string) (*Follower, error) {
	options := protocols.Options{Skip: skip}
	if config.Home != nil {
		verified, err := config.Home.home.Verified(config.Manifest.ID())
		if err != nil {
			return nil, err
		}
		options.Verified = func(running wire.Hash) bool { return verified[running] }
	}
	return newFollower(config, source, options)
}

func newFollower(config Config, source board.Source, options protocols.Options) (*Follower, error) {
	machine, err := protocols.NewMachine(config.Manifest, options)
	if err != nil {
		return nil, err
	}
	if config.Logger == nil {
		config.Logger = hclog.NewNullLogger()
	}
	if config.Progress == nil {
		config.Progress = func(string, int, int) {}
	}
	f := &Follower{
		config: config, source: source, machine: machine,
		kept: newKeeping(config, source, options), meter: meter{report: config.Progress, source: source},
	}
	if config.Mirror != nil {
		f.source = config.Mirror.Tee(source)
	}
	return f, nil
}

// Audit checks everything that source holds now, and takes nothing on trust.
// Faults are no error: they are in the machine's report.
func Audit(ctx context.Context, config Config, source board.Source) (*protocols.Machine, error) {
	config.Home, config.Checkpoints = nil, nil
	f, err := Follow(config, source, "")
	if err != nil {
		return nil, err
	}
	return f.machine, f.CatchUp(ctx)
}

// Machine returns what has been read and verified so far.
func (f *Follower) Machine() *protocols.Machine { return f.machine }

// CatchUp reads all that the board holds now. It does not chase what is posted
// meanwhile, so no flood can keep it from returning.
func (f *Follower) CatchUp(ctx context.Context) error {
	_, err := f.ReadUntil(ctx, func() bool { return false })
	return gaveUp(err, "reading the board")
}

// ReadUntil is like [Follower.CatchUp], but stops as soon as enough returns
// true, and reports whether it did.
func (f *Follower) ReadUntil(ctx context.Context, enough func() bool) (bool, error) {
	if err := f.restore(ctx); err != nil {
		return false, err
	}
	if err := f.retell(); err != nil {
		return false, err
	}
	defer f.meter.endPass(false)
	ctx = board.UpToNow(ctx)
	for !enough() {
		if err := f.readPost(ctx); errors.Is(err, io.EOF) {
			f.meter.endPass(true)
			return false, nil
		} else if err != nil {
			return false, err
		}
	}
	return true, nil
}

func (f *Follower) readPost(ctx context.Context) error {
	if f.halted != nil {
		return f.halted
	}
	var verdict *protocols.Verdict
	for verdict == nil {
		message, err := f.source.Next(ctx)
		if f.kept.noteError(ctx, err); err != nil {
			return err
		}
		f.meter.message()
		verdict = f.kept.read(f.machine, message)
	}
	if err := f.hear(verdict); err != nil {
		return err
	}
	if instance := verdict.Post.Slot.Instance; instance != protocols.Intake {
		f.meter.instance(f.machine.Status(instance))
	}
	return nil
}

// hear hands on a verdict, be it new or from a checkpoint.
func (f *Follower) hear(verdict *protocols.Verdict) error {
	post := verdict.Post
	if verdict.Fault != nil {
		f.config.Logger.Warn("wrong post", "fault", verdict.Fault.Error(), "fatal", verdict.Fault.Fatal)
	} else {
		f.config.Logger.Debug("read", "position", post.Position, "slot", post.Slot.String(), "bytes", post.Size, "verified", verdict.Verified)
	}
	if f.onPost != nil {
		if f.halted = f.onPost(verdict); f.halted != nil {
			return f.halted
		}
	}
	if f.config.Observe != nil {
		f.config.Observe(f.machine, verdict)
	}
	return nil
}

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
	f.kept.noteError(ctx, err)
	if errors.Is(err, board.ErrEnded) {
		return refused("the archive ends while %s", why)
	}
	return gaveUp(err, why)
}

func gaveUp(err error, why string) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("timed out %s: %w", why, err)
	}
	return err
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

// Outcome returns nil for an instance that is done, the [*protocols.Fault] of
// one that failed, and [ErrRefused] with the reason for any other.
func Outcome(status protocols.Status) error {
	switch {
	case status.State == protocols.Done:
		return nil
	case status.Fault != nil:
		return fmt.Errorf("%s failed: %w", protocols.InstanceTitle(status.Instance), status.Fault)
	case status.State == protocols.Refused:
		return refused("%s: %s", protocols.InstanceTitle(status.Instance), status.Reason)
	default:
		return refused("%s", status)
	}
}
