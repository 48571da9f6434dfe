package home

import (
	"errors"
	"io"
	"path/filepath"

	"filippo.io/age"

	"github.com/tracemix/tmix/wire"
)

// SetPassphrase puts the home under a passphrase, or under none if that is
// empty. It takes every mixnet's lock. After a crash the home opens as it did
// before, or as it would after. h must not be used again: open the home anew.
func (h *Home) SetPassphrase(passphrase []byte) error {
	seeds := map[string][32]byte{}
	var locks []io.Closer
	defer func() {
		for _, lock := range locks {
			lock.Close()
		}
	}()
	err := forEachFile(h.path(mixnetsDir), func(dir string) error {
		var mixnet wire.Hash
		if mixnet.UnmarshalText([]byte(filepath.Base(dir))) != nil {
			return nil
		}
		lock, err := h.acquire(mixnet)
		if err != nil {
			return err
		}
		locks = append(locks, lock)
		if err := h.refuseIfRetired(mixnet); errors.Is(err, ErrRetired) {
			return nil
		} else if err != nil {
			return err
		}
		// This also stops a change to a home whose key another process has set meanwhile.
		path := h.mixnetPath(mixnet, stateDir, seedFile)
		seed, err := h.vault.read(path)
		if err == nil {
			seeds[path] = seed
		}
		return ignoreMissing(err)
	})
	if err != nil {
		return err
	}
	id := h.identity()
	if len(passphrase) > 0 && !id.locked {
		if err := h.sealSeeds(&id, seeds); err != nil {
			return err
		}
	}
	return id.write(h.path(identityFile), passphrase, replaceFile)
}

// sealSeeds puts the seeds under the identity's vault key. A new key is stored
// before it is used, and the passphrase comes last, so that a home which asks
// for one has no seed in the clear.
func (h *Home) sealSeeds(id *secretIdentity, seeds map[string][32]byte) error {
	sealing := h.vault
	if sealing.key == nil {
		var err error
		if sealing.key, err = age.GenerateX25519Identity(); err != nil {
			return err
		}
		id.VaultKey = sealing.key.String()
		if err := id.write(h.path(identityFile), nil, replaceFile); err != nil {
			return err
		}
	}
	for path, seed := range seeds {
		if err := sealing.write(path, seed, replaceFile); err != nil {
			return err
		}
	}
	return nil
}
