// Package home keeps a party's secrets, and its memory of what it has posted.
// docs/spec/home.md specifies the files.
//
// Start with [Create] or [Open]. [Home.Lock] then gives the one process that may
// post to a mixnet its [Store]: the seed, the journal, the outbox of posts that
// may not have reached the board yet, and the spool of rows that await their post.
//
// What a method has recorded is on disk when it returns nil. A crash or a full
// disk, at any moment, leaves a home that opens.
package home

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"filippo.io/age"

	"github.com/tracemix/tmix/wire"
)

var (
	// ErrBusy means that another process is posting to the mixnet from this home.
	ErrBusy = errors.New("another process is using this home")
	// ErrDamaged means that a file is missing or not as it was written.
	ErrDamaged = errors.New("the home is damaged")
	// ErrRetired means that the mixnet's seed was destroyed on purpose.
	ErrRetired = errors.New("this home has retired from the mixnet")
)

const (
	identityFile = "identity"
	publicFile   = "identity.pub"
)

// A Home is a party's folder. It is safe for concurrent use.
type Home struct {
	dir    string
	signer *wire.Signer
	vault  vault
	// identity is a function, so that no formatting of a home prints its secrets.
	identity func() secretIdentity
}

// Create makes a new identity in dir, and writes its public part to
// identity.pub. If passphrase is not empty, it protects the identity and all
// later secrets. Create never replaces an identity: the error is then
// [fs.ErrExist].
func Create(dir, name string, passphrase []byte) (*Home, error) {
	id := secretIdentity{Name: name, locked: len(passphrase) > 0}
	rand.Read(id.Secret[:])
	if len(passphrase) > 0 {
		key, err := age.GenerateX25519Identity()
		if err != nil {
			return nil, err
		}
		id.VaultKey = key.String()
	}
	h, err := id.home(dir)
	if err != nil {
		return nil, err
	}
	for _, file := range []string{identityFile, publicFile} {
		if found, err := exists(h.path(file)); err != nil {
			return nil, err
		} else if found {
			return nil, fmt.Errorf("%s: %w, and an identity is never overwritten", h.path(file), fs.ErrExist)
		}
	}
	if err := claimDir(dir); err != nil {
		return nil, err
	}
	if err := id.write(h.path(identityFile), passphrase, createFile); err != nil {
		return nil, err
	}
	if err := h.writePublic(); err != nil {
		// Nobody has seen these keys, and they would be in the way of a retry.
		os.Remove(h.path(identityFile))
		return nil, err
	}
	return h, nil
}

// Open opens the home in dir. It calls passphrase only if the home is under one.
// If dir is no home, the error is [fs.ErrNotExist].
func Open(dir string, passphrase func() ([]byte, error)) (*Home, error) {
	path := filepath.Join(dir, identityFile)
	id, err := readIdentity(path, passphrase)
	if err != nil {
		return nil, err
	}
	h, err := id.home(dir)
	if err != nil {
		return nil, damaged(path, "holds no valid identity")
	}
	// A crash in Create can leave identity.pub out. Nothing here needs it, so
	// a home on a read-only disk opens all the same.
	if found, _ := exists(h.path(publicFile)); !found {
		_ = h.writePublic()
	}
	return h, nil
}

// Signer returns the party's keys.
func (h *Home) Signer() *wire.Signer { return h.signer }

// Dir returns the home's folder.
func (h *Home) Dir() string { return h.dir }

func (h *Home) path(elements ...string) string {
	return filepath.Join(h.dir, filepath.Join(elements...))
}

func (h *Home) writePublic() error {
	return createFile(h.path(publicFile), h.signer.Identity().Encode())
}

// claimDir makes dir, or makes an empty one private. One that holds other
// things, such as the working directory, keeps its mode.
func claimDir(dir string) error {
	if entries, err := os.ReadDir(dir); err == nil && len(entries) == 0 {
		return os.Chmod(dir, dirMode)
	}
	return makeDir(dir)
}

func damaged(path, problem string) error { return fmt.Errorf("%w: %s %s", ErrDamaged, path, problem) }
