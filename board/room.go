package board

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/tracemix/tmix/wire"
)

const (
	// leastRoom is the free space that makes it worth going on: a few messages.
	leastRoom = 4 << 20
	roomPoll  = time.Second
	// A store that keeps failing, though it has room, is opened ever less often.
	lastRoomPoll = time.Minute
)

// outlastFullDisks replaces the engine after each failed write, once the store
// has room. nats-server itself would never write again, nor tell its clients.
func (s *Server) outlastFullDisks(ctx context.Context, m *wire.Manifest, o ServerOptions) {
	log := orSilent(o.Logger)
	for pause, started := roomPoll, (time.Time{}); ; started = time.Now() {
		select {
		case <-ctx.Done():
			return
		case cause := <-s.log.unwritable:
			s.set(s.engine, fmt.Errorf("it cannot write to its store: %w", cause))
			log.Error("this node stores nothing more until its disk has room", "store", o.Store, "cause", cause)
		}
		if o.Cluster == nil { // else the other nodes may have room
			if err := s.refuser.refuse(postPrefix+">", codeDiskFull, "its disk takes no more"); err != nil {
				log.Warn("writers will not be told why they wait", "error", err)
			}
		}
		if pause = min(2*pause, lastRoomPoll); time.Since(started) > lastRoomPoll {
			pause = roomPoll
		}
		for {
			if !awaitRoom(ctx, o.Store, pause) {
				return
			}
			err := s.restart(ctx, m, o)
			if err == nil {
				break
			}
			log.Error("this node cannot open its store again", "error", err)
			pause = min(2*pause, lastRoomPoll)
		}
		log.Info("the disk has room, and this node stores posts again")
	}
}

func (s *Server) restart(ctx context.Context, m *wire.Manifest, o ServerOptions) error {
	next, err := newEngine(m, o)
	if err != nil {
		return err
	}
	s.stop()
	if err := next.start(ctx, m, o); err != nil {
		next.stop()
		return err
	}
	s.set(next, nil)
	return nil
}

func (s *Server) set(e *engine, diskFault error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.engine, s.diskFault = e, diskFault
}

// awaitRoom pauses at least once, and reports false if ctx ends first.
func awaitRoom(ctx context.Context, store string, pause time.Duration) bool {
	for ; ; pause = roomPoll {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(pause):
		}
		if tryRoom(store) == nil {
			return true
		}
	}
}

// tryRoom writes a file, since a disk's own figures know nothing of a user's
// quota or a failing drive. The bytes are random, so that nothing compresses them.
func tryRoom(store string) error {
	f, err := os.Create(filepath.Join(store, "room"))
	if err != nil {
		return err
	}
	_, err = io.CopyN(f, rand.Reader, leastRoom)
	return errors.Join(err, f.Sync(), f.Close(), os.Remove(f.Name()))
}
