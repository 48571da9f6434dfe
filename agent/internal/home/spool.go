package home

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// Spool keeps encrypted rows under a tag, whole or not at all, until they are
// posted. It never replaces any: the error is then [fs.ErrExist].
func (s *Store) Spool(tag wire.Hash, rows []byte) error {
	return s.locked(func() error { return kindSpool.create(s.spoolPath(tag), rows) })
}

// Spooled returns what [Store.Spool] keeps under a tag, if anything.
func (s *Store) Spooled(tag wire.Hash) (rows []byte, found bool, err error) {
	err = s.locked(func() error {
		rows, err = kindSpool.read(s.spoolPath(tag))
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	}
	return rows, err == nil, err
}

// EachSpooled visits all that is kept, until visit fails. That must not use the store.
func (s *Store) EachSpooled(visit func(path string, rows []byte) error) error {
	return s.locked(func() error {
		return forEachFile(s.path(spoolDir), func(path string) error {
			if filepath.Ext(path) == tempSuffix {
				return nil
			}
			rows, err := kindSpool.read(path)
			if err != nil {
				return err
			}
			return visit(path, rows)
		})
	})
}

// Unspool removes what is kept under a tag, if anything.
func (s *Store) Unspool(tag wire.Hash) error {
	return s.locked(func() error {
		if err := ignoreMissing(os.Remove(s.spoolPath(tag))); err != nil {
			return err
		}
		return syncDir(s.path(spoolDir))
	})
}

func (s *Store) spoolPath(tag wire.Hash) string { return s.path(spoolDir, tag.String()) }

// sweepSpool removes files that were never completed, and so never posted from.
func (s *Store) sweepSpool() error {
	return forEachFile(s.path(spoolDir), func(path string) error {
		if filepath.Ext(path) != tempSuffix {
			return nil
		}
		return os.Remove(path)
	})
}
