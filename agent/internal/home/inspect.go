package home

import (
	"crypto/rand"
	"fmt"
	"os"

	"github.com/tracemix/tmix/wire"
)

// Inspect returns the store that [Home.Lock] would, with the same errors, but
// takes no lock and writes nothing. What the store is told to note or adopt, it
// keeps in memory. It must not be used to post, and needs no Close.
func (h *Home) Inspect(mixnet wire.Hash) (*Store, error) {
	if err := h.checkNotRetired(mixnet); err != nil {
		return nil, err
	}
	dir := h.mixnetPath(mixnet, stateDir)
	used, err := exists(dir)
	if err != nil {
		return nil, err
	}
	s := newStore(dir, h.vault, [32]byte{}, nil, nil)
	if !used {
		rand.Read(s.seed[:])
	} else if s, err = h.readStore(mixnet); err != nil {
		return nil, err
	}
	s.inspected = true
	return s, nil
}

// Peek is [Home.Inspect] for a caller that needs the real seed, and notes
// nothing: the store is closed already.
func (h *Home) Peek(mixnet wire.Hash) (*Store, error) {
	if _, err := os.Stat(h.mixnetPath(mixnet, stateDir)); err != nil {
		return nil, fmt.Errorf("%s has no seed for mixnet %s: %w", h.dir, mixnet.Short(), err)
	}
	s, err := h.Inspect(mixnet)
	if err == nil {
		s.closed = true
	}
	return s, err
}

// Reread takes in what another process has journalled since [Home.Inspect].
func (s *Store) Reread() error {
	return s.locked(func() error {
		_, entries, err := readJournal(s.path(journalFile))
		for _, e := range entries {
			if e.Intent != nil && s.memory.bySlot[e.Intent.Slot].ID != e.Intent.ID {
				s.memory.apply(e)
			}
		}
		return ignoreMissing(err)
	})
}
