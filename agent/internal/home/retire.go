package home

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// Retire overwrites and removes a mixnet's seed, and removes what was not posted.
// Lock then gives [ErrRetired]. It takes the lock itself, works on a damaged
// store, and can be repeated. If the home never had a seed for the mixnet, the
// error is [fs.ErrNotExist].
//
// Backups, snapshots and a flash drive's spare blocks are beyond its reach.
func (h *Home) Retire(mixnet wire.Hash) error {
	if _, err := os.Stat(h.mixnetPath(mixnet, stateDir)); err != nil {
		return fmt.Errorf("%s has no seed for mixnet %s: %w", h.dir, mixnet.Short(), err)
	}
	lock, err := h.acquire(mixnet)
	if err != nil {
		return err
	}
	defer lock.Close()

	// The tombstone comes first, so that a half-destroyed seed is not taken for
	// an accident and restored from a backup.
	err = kindTombstone.create(h.mixnetPath(mixnet, tombstoneFile))
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return h.destroySecrets(mixnet)
}

// refuseIfRetired first finishes a Retire that was interrupted, so that
// ErrRetired always means that the seed is gone.
func (h *Home) refuseIfRetired(mixnet wire.Hash) error {
	if retired, err := exists(h.mixnetPath(mixnet, tombstoneFile)); !retired {
		return err
	}
	if err := h.destroySecrets(mixnet); err != nil {
		return fmt.Errorf("cannot finish retiring from mixnet %s: %w", mixnet.Short(), err)
	}
	return fmt.Errorf("%w %s", ErrRetired, mixnet.Short())
}

func (h *Home) destroySecrets(mixnet wire.Hash) error {
	// The tombstone may be from a process that died before syncing its name.
	if err := syncDir(h.mixnetPath(mixnet)); err != nil {
		return err
	}
	if err := shred(h.mixnetPath(mixnet, stateDir, seedFile)); err != nil {
		return err
	}
	state := h.mixnetPath(mixnet, stateDir)
	for _, dir := range []string{outboxDir, sentDir, spoolDir} {
		if err := os.RemoveAll(filepath.Join(state, dir)); err != nil {
			return err
		}
	}
	return syncDir(state)
}
