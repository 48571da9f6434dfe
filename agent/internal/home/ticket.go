package home

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// droppedSuffix marks a ticket that is being destroyed.
const droppedSuffix = ".dropped"

// Ticket returns the random value that is kept under tag, and makes it on first
// use. Unlike a value derived from the seed, it can be destroyed by itself.
func (s *Store) Ticket(tag wire.Hash) (ticket [32]byte, err error) {
	path := s.path(ticketsDir, tag.String())
	err = s.locked(func() error {
		if ticket, err = s.vault.read(kindTicket, path); errors.Is(err, fs.ErrNotExist) {
			ticket, err = s.vault.create(kindTicket, path)
		}
		return err
	})
	return ticket, err
}

// DropTicket overwrites and removes the ticket under tag, if there is one.
func (s *Store) DropTicket(tag wire.Hash) error {
	path := s.path(ticketsDir, tag.String())
	return s.locked(func() error {
		// Under its own name, a half-overwritten ticket would look like damage.
		if err := ignoreMissing(os.Rename(path, path+droppedSuffix)); err != nil {
			return err
		}
		if err := syncDir(filepath.Dir(path)); err != nil {
			return err
		}
		return shred(path + droppedSuffix)
	})
}

func (s *Store) sweepTickets() error {
	return forEachFile(s.path(ticketsDir), func(path string) error {
		switch filepath.Ext(path) {
		case droppedSuffix:
			return shred(path)
		case tempSuffix:
			return os.Remove(path) // not shredded: it may be a link to a live ticket
		}
		return nil
	})
}
