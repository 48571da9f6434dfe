package agent

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"time"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
)

const (
	// A checkpoint is replaced once it lacks one part in so many of the work.
	newsShare = 200

	// A follower that waits saves after a moment's quiet, if its work since it
	// last did is so many times what that cost. If not, it lets the quiet last.
	briefQuiet  = time.Second
	workPerSave = 30
	restPerSave = 100

	// A board that does not answer keeps nobody from leaving.
	datingPatience = time.Second
)

// work is what reading some messages took.
type work struct {
	Time  time.Duration
	Bytes int64
}

// saving decides when a checkpoint pays.
type saving struct {
	done, saved work          // all so far, and what the checkpoint on disk holds of it
	cost        time.Duration // of the last save or load
	tried       time.Duration // the work done at the last attempt
	quietSince  time.Time     // the last post, or attempt

	readOnly bool
	unsound  bool   // the machine is amid a message, or the source has failed
	stale    string // the kind of a checkpoint that the board no longer fits
}

func (s *saving) pays() bool {
	news := work{s.done.Time - s.saved.Time, s.done.Bytes - s.saved.Bytes}
	return !s.readOnly && !s.unsound && news.Bytes > 0 &&
		(news.Time*newsShare >= s.done.Time || news.Bytes*newsShare >= s.done.Bytes)
}

// quiet returns for how long no post must come before a follower that waits saves.
func (s *saving) quiet() time.Duration {
	if s.done.Time-max(s.tried, s.saved.Time) >= workPerSave*s.cost {
		return briefQuiet
	}
	return briefQuiet + restPerSave*s.cost
}

// read is the machine's Read, and keeps what the next checkpoint needs.
func (k *keeping) read(m *protocols.Machine, message []byte) *protocols.Verdict {
	if k == nil {
		return m.Read(message)
	}
	began, unsound := time.Now(), k.unsound
	k.unsound = true // and so it stays after a panic, whose deferred calls may save
	verdict := m.Read(message)
	k.unsound = unsound
	k.done = work{k.done.Time + time.Since(began), k.done.Bytes + int64(len(message))}
	if verdict != nil {
		kept, post := *verdict, *verdict.Post
		post.Body, kept.Post = nil, &post
		k.verdicts, k.retold, k.quietSince = append(k.verdicts, kept), k.retold+1, time.Now()
	}
	return verdict
}

func (k *keeping) neverSave() {
	if k != nil {
		k.readOnly = true
	}
}

// noteError gives up saving after a source's failure, which may have taken a
// message, or shown the log to be another.
func (k *keeping) noteError(err error) {
	if k != nil && err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
		k.unsound = true
	}
}

// Checkpoint saves what has been verified, if [Config.Checkpoints] asks for that
// and enough is new. It is for a reader's end; [Agent.Leave] calls it.
func (f *Follower) Checkpoint() {
	k := f.kept
	if k == nil || k.readOnly || f.halted != nil {
		return
	}
	if k.stale != "" && !k.unsound { // the warning was given, and is not to be repeated
		k.folder.Drop(k.stale)
		k.stale = ""
	}
	if k.pays() {
		f.save(context.Background(), k.source.Place())
	}
}

// saveWhenQuiet saves beside the source's Wait, during which nobody else uses the
// machine. stop gives up a save that is not done, so that none delays any work.
func (f *Follower) saveWhenQuiet(ctx context.Context) (stop func()) {
	k := f.kept
	if k == nil || f.halted != nil || !k.pays() {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	place, ended := k.source.Place(), make(chan struct{})
	timer := time.AfterFunc(time.Until(k.quietSince.Add(k.quiet())), func() {
		defer close(ended)
		f.save(ctx, place)
	})
	return func() {
		if cancel(); !timer.Stop() {
			<-ended
		}
	}
}

func (f *Follower) save(ctx context.Context, place board.Place) {
	k, began := f.kept, time.Now()
	dating, cancel := context.WithTimeout(ctx, datingPatience)
	defer cancel()
	var err error
	if place.Stored, err = k.storedAt(dating, place); err == nil {
		began = time.Now()
		err = k.folder.Write(ctx, kindOf(k.options), func(w io.Writer) error {
			encoder := gob.NewEncoder(w)
			if err := errors.Join(encoder.Encode(bookmark{place, k.done}), encoder.Encode(k.verdicts)); err != nil {
				return err
			}
			return f.machine.Save(w)
		})
	}
	k.tried, k.quietSince = k.done.Time, time.Now()
	if err != nil {
		k.cost = max(k.cost, time.Since(began))
		f.config.Logger.Debug("no checkpoint was saved", "cause", err)
		return
	}
	if k.saved, k.cost = k.done, time.Since(began); k.stale == kindOf(k.options) {
		k.stale = ""
	}
	f.config.Logger.Debug("saved a checkpoint", "posts", len(k.verdicts), "took", k.cost)
}
