package agent

import (
	"context"
	"errors"
	"io"

	"github.com/hashicorp/go-hclog"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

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
		if f.kept.noteError(err); err != nil {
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
