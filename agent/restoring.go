package agent

import (
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"io/fs"
	"time"

	"github.com/tracemix/tmix/agent/internal/checkpoint"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
)

// A candidate is a checkpoint of which only the bookmark has been read.
type candidate struct {
	bookmark
	options protocols.Options
	file    *checkpoint.Reader
	decoder *gob.Decoder
}

func (f *Follower) openCheckpoint(options protocols.Options) *candidate {
	file, err := f.kept.folder.Open(kindOf(options))
	if err == nil {
		c := &candidate{options: options, file: file, decoder: gob.NewDecoder(file)}
		if err = c.decoder.Decode(&c.bookmark); err == nil {
			return c
		}
		file.Close()
	}
	if !errors.Is(err, fs.ErrNotExist) {
		f.config.Logger.Debug("doing without a checkpoint", "cause", err)
	}
	return nil
}

func (f *Follower) furthestCheckpoint() *candidate {
	options := f.kept.options
	own := f.openCheckpoint(options)
	if !f.config.Checkpoints.Borrow || options.Skip != protocols.Preparation {
		return own
	}
	options.Skip = ""
	other := f.openCheckpoint(options)
	if own == nil || other == nil {
		return cmp.Or(own, other)
	}
	if other.Place.Sequence > own.Place.Sequence {
		own, other = other, own
	}
	other.file.Close()
	return own
}

// restore takes the machine and the source to a checkpoint, if there is one that
// fits. It fails only as a read would, and may then be repeated.
func (f *Follower) restore(ctx context.Context) error {
	k := f.kept
	if k == nil || k.restored {
		return nil
	}
	if c := f.furthestCheckpoint(); c != nil {
		defer c.file.Close()
		unfit, err := f.objection(ctx, c.Place)
		if err != nil {
			return err
		}
		if unfit == nil {
			if unfit = f.load(c); unfit == nil {
				return nil
			}
		}
		if errors.Is(unfit, errNotHeld) {
			f.config.Logger.Warn("the board no longer holds the last post that was read from it, so it was rolled back or rewritten; reading it from the start", "messages read before", c.Place.Sequence)
			k.stale = kindOf(c.options)
		} else {
			f.config.Logger.Debug("doing without the checkpoint", "cause", unfit)
		}
	}
	if k.source.Place() != (board.Place{}) {
		if _, err := k.source.Resume(ctx, board.Place{}); err != nil {
			return err
		}
	}
	k.restored = true
	return nil
}

var errNotHeld = errors.New("the board does not hold its last message")

// objection moves the source to a place, or says why the log there may not
// be the one that was read.
func (f *Follower) objection(ctx context.Context, at board.Place) (unfit, err error) {
	if held, err := f.kept.source.Resume(ctx, at); err != nil || !held {
		return errNotHeld, err
	}
	if stored, err := f.kept.storedAt(ctx, at); err != nil || stored != at.Stored {
		return errors.New("the board has another store"), err
	}
	if mirror := f.config.Mirror; mirror != nil {
		var last []byte
		copied, err := mirror.Read(int(at.Sequence) - 1)
		if err == nil {
			last, err = copied.Next(ctx)
		}
		if err != nil || board.PlaceAfter(at.Sequence, last).Digest != at.Digest {
			return errors.New("the mirror does not reach as far"), nil
		}
	}
	return nil, nil
}

func (f *Follower) load(c *candidate) error {
	began := time.Now()
	var verdicts []protocols.Verdict
	if err := c.decoder.Decode(&verdicts); err != nil {
		return err
	}
	machine, err := protocols.LoadMachine(f.config.Manifest, c.options, c.file)
	if err != nil {
		return err
	}
	k := f.kept
	*f.machine = *machine // the caller may hold the pointer already
	k.restored, k.options, k.verdicts = true, c.options, verdicts
	k.done, k.saved, k.cost = c.Work, c.Work, time.Since(began)
	if f.config.Mirror != nil {
		f.source = f.config.Mirror.Tee(k.source)
	}
	f.config.Logger.Debug("going on from a checkpoint", "posts", len(verdicts), "took", k.cost)
	return nil
}

// retell hands on the verdicts that came with a checkpoint.
func (f *Follower) retell() error {
	for k := f.kept; k != nil && k.retold < len(k.verdicts); k.retold++ {
		if f.halted != nil {
			return f.halted
		}
		verdict := k.verdicts[k.retold]
		if err := f.hear(&verdict); err != nil {
			return err
		}
	}
	return nil
}
