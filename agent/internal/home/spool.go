package home

import (
	"errors"
	"io/fs"
	"os"

	"github.com/tracemix/tmix/wire"
)

const (
	spoolDir       = "spool"
	kindSpool kind = "spool"
)

// Spool keeps encrypted rows under a tag, whole or not at all, until they are posted.
func (s *Store) Spool(tag wire.Hash, rows []byte) error {
	return s.locked(func() error {
		if err := makeDir(s.path(spoolDir)); err != nil {
			return err
		}
		return kindSpool.create(s.path(spoolDir, tag.String()), rows)
	})
}

// Spooled returns what [Store.Spool] keeps under a tag, if anything.
func (s *Store) Spooled(tag wire.Hash) (rows []byte, found bool, err error) {
	err = s.locked(func() error {
		rows, err = kindSpool.read(s.path(spoolDir, tag.String()))
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	}
	return rows, err == nil, err
}

// Unspool removes what is kept under a tag, if anything.
func (s *Store) Unspool(tag wire.Hash) error {
	return s.locked(func() error { return ignoreMissing(os.Remove(s.path(spoolDir, tag.String()))) })
}
