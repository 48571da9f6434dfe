package home

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/tracemix/tmix/agent/internal/checkpoint"
	"github.com/tracemix/tmix/wire"
)

// The names within mixnets/ID.
const (
	mixnetsDir    = "mixnets"
	lockFile      = "lock"
	tombstoneFile = "retired"
	decisionsDir  = "decisions"
	shownDir      = "shown"
	answeredDir   = "answered"
	stateDir      = "state" // appears with both seed and journal in it

	seedFile    = "seed"
	journalFile = "journal"
	outboxDir   = "outbox"
	sentDir     = "sent"
	spoolDir    = "spool"
)

func (h *Home) mixnetPath(mixnet wire.Hash, elements ...string) string {
	return h.path(mixnetsDir, mixnet.String(), filepath.Join(elements...))
}

// Checkpoints returns the folder of a mixnet's checkpoints. It needs no lock.
func (h *Home) Checkpoints(mixnet wire.Hash) checkpoint.Folder {
	return checkpoint.InHome(h.dir, mixnet)
}

// Lock makes the caller the one process that posts to a mixnet from this home,
// until it closes the store or dies. The first use makes the seed and journal.
func (h *Home) Lock(mixnet wire.Hash) (*Store, error) {
	if err := makeDir(h.mixnetPath(mixnet)); err != nil {
		return nil, err
	}
	lock, err := h.acquire(mixnet)
	if err != nil {
		return nil, err
	}
	s, err := h.openStore(mixnet)
	if err != nil {
		lock.Close()
		return nil, err
	}
	s.lock = lock
	return s, nil
}

func (h *Home) acquire(mixnet wire.Hash) (*flock.Flock, error) {
	lock := flock.New(h.mixnetPath(mixnet, lockFile), flock.SetPermissions(fileMode))
	if ok, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock the home: %w", err)
	} else if !ok {
		return nil, fmt.Errorf("%w: it holds %s", ErrBusy, lock.Path())
	}
	return lock, nil
}

func (h *Home) openStore(mixnet wire.Hash) (*Store, error) {
	if err := h.refuseIfRetired(mixnet); err != nil {
		return nil, err
	}
	dir := h.mixnetPath(mixnet, stateDir)
	if err := h.ensureState(mixnet, dir); err != nil {
		return nil, err
	}

	s, err := h.readStore(mixnet)
	if err != nil {
		return nil, err
	}
	if err := s.sweep(); err != nil {
		return nil, err
	}
	// The last process may have died before it synced names that this one sees.
	if err := syncDir(s.path(spoolDir), dir, filepath.Dir(dir), h.path(mixnetsDir), h.dir); err != nil {
		return nil, err
	}
	if err := s.journal.open(); err != nil {
		return nil, err
	}
	return s, nil
}

func (h *Home) readStore(mixnet wire.Hash) (*Store, error) {
	dir := h.mixnetPath(mixnet, stateDir)
	seedPath, journalPath := filepath.Join(dir, seedFile), filepath.Join(dir, journalFile)
	seed, err := h.vault.read(seedPath)
	if err != nil {
		return nil, required(seedPath, err)
	}
	j, entries, err := readJournal(journalPath)
	if err != nil {
		return nil, required(journalPath, err)
	}
	if j.tie != h.tie(mixnet, seed) {
		return nil, damaged(journalPath, "belongs to another seed, identity or mixnet")
	}
	return newStore(dir, h.vault, seed, j, entries), nil
}

// ensureState makes the seed and journal on first use. One rename brings in
// both, so that either one alone is a sure sign of damage. A seed with a fresh
// journal could be made to mix a second time.
func (h *Home) ensureState(mixnet wire.Hash, dir string) error {
	if found, err := exists(dir); found || err != nil {
		return err
	}
	temp := dir + tempSuffix
	if err := os.RemoveAll(temp); err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	if err := makeDir(temp); err != nil {
		return err
	}
	seed, err := h.vault.create(filepath.Join(temp, seedFile))
	if err != nil {
		return err
	}
	if err := createJournal(filepath.Join(temp, journalFile), h.tie(mixnet, seed)); err != nil {
		return err
	}
	return os.Rename(temp, dir)
}

// tie binds a journal to its mixnet, party and seed, and gives none of them away.
func (h *Home) tie(mixnet wire.Hash, seed [32]byte) wire.Hash {
	key := h.signer.Identity().SigningKey
	return checksum([]byte("tmix/1/journal\x00"), mixnet[:], key[:], seed[:])
}

func required(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return damaged(path, "is missing; a seed and its journal must be restored together")
	}
	return err
}

// Verified returns the digests that [Store.Note] has recorded. It needs no lock.
func (h *Home) Verified(mixnet wire.Hash) (map[wire.Hash]bool, error) {
	dir := h.mixnetPath(mixnet, stateDir)
	if used, err := exists(dir); err != nil {
		return nil, err
	} else if !used {
		return map[wire.Hash]bool{}, nil
	}
	path := filepath.Join(dir, journalFile)
	_, entries, err := readJournal(path)
	if err != nil {
		return nil, required(path, err)
	}
	return replay(entries).verified, nil
}
