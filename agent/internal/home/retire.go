package home

import (
	"cmp"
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
	_ = h.Checkpoints(mixnet).Remove() // they hold no secret, and only take room

	// The tombstone comes first, so that a half-destroyed seed is not taken for
	// an accident and restored from a backup. But the seed must go even from a
	// full disk, where it may leave room for the tombstone.
	marked := h.markRetired(mixnet)
	if err := h.destroySecrets(mixnet); err != nil || marked == nil {
		return err
	}
	if err := h.markRetired(mixnet); err != nil {
		return fmt.Errorf("the seed is destroyed, but that is not recorded: %w; make room, and retire again", err)
	}
	return nil
}

func (h *Home) markRetired(mixnet wire.Hash) error {
	if err := kindTombstone.create(h.mixnetPath(mixnet, tombstoneFile)); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

// checkNotRetired is for a caller without the lock, and changes nothing.
func (h *Home) checkNotRetired(mixnet wire.Hash) error {
	if retired, err := exists(h.mixnetPath(mixnet, tombstoneFile)); !retired {
		return err
	}
	return fmt.Errorf("%w %s", ErrRetired, mixnet.Short())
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

// destroySecrets lets no failure keep it from the rest.
func (h *Home) destroySecrets(mixnet wire.Hash) error {
	// The tombstone may be from a process that died before syncing its name.
	failure := syncDir(h.mixnetPath(mixnet))
	seed := h.mixnetPath(mixnet, stateDir, seedFile)
	if err := shred(seed); err != nil {
		// A file system that copies on write needs room even to overwrite.
		if ignoreMissing(os.Remove(seed)) == nil {
			err = fmt.Errorf("the seed is removed, but perhaps not overwritten: %w", err)
		}
		failure = err
	}
	state := h.mixnetPath(mixnet, stateDir)
	for _, dir := range []string{outboxDir, sentDir, spoolDir} {
		failure = cmp.Or(failure, os.RemoveAll(filepath.Join(state, dir)))
	}
	return cmp.Or(failure, syncDir(state))
}
