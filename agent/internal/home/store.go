package home

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"github.com/tracemix/tmix/wire"
)

var errClosed = errors.New("the home's store is closed")

// A Store is a party's state in one mixnet. It is safe for concurrent use, and
// stays usable after a write has failed.
type Store struct {
	dir   string
	vault vault
	seed  [32]byte
	// inspected is set by [Home.Inspect], whose store never writes.
	inspected bool

	mu      sync.Mutex
	lock    *flock.Flock
	closed  bool
	journal *journal
	memory  *memory
	before  func() error // see WriteAfter
}

func newStore(dir string, v vault, seed [32]byte, j *journal, entries []entry) *Store {
	return &Store{dir: dir, vault: v, seed: seed, journal: j, memory: replay(entries)}
}

// Format prints the folder alone, whatever the verb, to keep the seed out of logs.
func (s *Store) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "store %s", s.dir) }

// Seed returns the value from which the party's secrets in this mixnet derive.
func (s *Store) Seed() [32]byte { return s.seed }

// Intents returns all intents, oldest first.
func (s *Store) Intents() []Intent {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.memory.intents)
}

// Intent returns the intent in a slot, if there is one.
func (s *Store) Intent(slot wire.Slot) (Intent, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	intent, ok := s.memory.bySlot[slot]
	return intent, ok
}

// Furthest returns the furthest mark of all intents and notes, or the zero Mark.
// Of marks at one position, the first stands.
func (s *Store) Furthest() Mark {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.memory.furthest
}

// Verified reports whether Note has recorded digest.
func (s *Store) Verified(digest wire.Hash) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.memory.verified[digest]
}

// Note records how far the party has read, and the digests of checks that
// passed. If none of that is news, it writes nothing.
func (s *Store) Note(read Mark, verified ...wire.Hash) error {
	return s.locked(func() error { return s.note(read, verified) })
}

func (s *Store) note(read Mark, verified []wire.Hash) error {
	fresh := slices.DeleteFunc(slices.Clone(verified), func(h wire.Hash) bool { return s.memory.verified[h] })
	if len(fresh) == 0 && !s.memory.isNew(read) {
		return nil
	}
	return s.record(entry{Read: read, Verified: fresh})
}

// Adopt journals a post of the party's that is on the board already. It treats
// a slot that has an intent as Commit does.
func (s *Store) Adopt(intent Intent) error {
	return s.intend(intent, func() error { return s.record(entry{Intent: &intent}) })
}

// intend calls record if the intent's slot is free.
func (s *Store) intend(intent Intent, record func() error) error {
	return s.locked(func() error {
		first, taken := s.memory.bySlot[intent.Slot]
		switch {
		case !taken:
			return record()
		case first.ID != intent.ID:
			return fmt.Errorf("refusing a second post in slot %s: the journal has post %s there, not %s",
				intent.Slot, first.ID.Short(), intent.ID.Short())
		}
		return s.note(intent.Read, nil)
	})
}

// WriteAfter has sync succeed before each write to the journal, which thus never
// gets ahead of what sync makes durable. It must come before any other call.
func (s *Store) WriteAfter(sync func() error) { s.before = sync }

// record believes an entry only once it is durable.
func (s *Store) record(e entry) error {
	if s.inspected {
		s.memory.apply(e)
		return nil
	}
	if s.before != nil {
		if err := s.before(); err != nil {
			return err
		}
	}
	if err := s.journal.append(e); err != nil {
		return err
	}
	s.memory.apply(e)
	return nil
}

// Close releases the lock. Closing again does nothing.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	return errors.Join(s.journal.file.Close(), s.lock.Close())
}

// locked runs all that touches files, which after Close may be another process's.
func (s *Store) locked(do func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return errClosed
	}
	return do()
}

func (s *Store) path(elements ...string) string {
	return filepath.Join(s.dir, filepath.Join(elements...))
}

// sweep clears away what a crash left behind.
func (s *Store) sweep() error {
	for _, dir := range []string{outboxDir, spoolDir} {
		if err := makeDir(s.path(dir)); err != nil {
			return err
		}
	}
	return errors.Join(s.sweepOutbox(), s.sweepSpool())
}
