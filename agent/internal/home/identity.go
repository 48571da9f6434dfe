package home

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"filippo.io/age"

	"github.com/tracemix/tmix/wire"
)

// WorkFactor is the base-2 logarithm of scrypt's cost for new passphrases.
// Only tests should change it.
var WorkFactor = 18

// secretIdentity is what the identity file protects.
type secretIdentity struct {
	_      struct{} `cbor:",toarray"`
	Name   string
	Secret [32]byte
	// VaultKey is an age key for the seeds of a home that is under a
	// passphrase. With it, scrypt runs once however many of those there are.
	VaultKey string

	locked bool // as it was stored
}

// storedIdentity is the content of the identity file.
type storedIdentity struct {
	_      struct{} `cbor:",toarray"`
	Locked bool
	Data   []byte // a secretIdentity, under the passphrase if Locked
}

func (id *secretIdentity) home(dir string) (h *Home, err error) {
	h = &Home{dir: dir, identity: func() secretIdentity { return *id }}
	if h.signer, err = wire.NewSigner(id.Name, id.Secret); err != nil {
		return nil, err
	}
	if id.VaultKey != "" {
		h.vault.key, err = age.ParseX25519Identity(id.VaultKey)
	}
	return h, err
}

func (id *secretIdentity) write(path string, passphrase []byte, put putFile) error {
	data, err := wire.Marshal(id)
	if err != nil {
		return err
	}
	locked := len(passphrase) > 0
	if locked {
		recipient, err := age.NewScryptRecipient(string(passphrase))
		if err != nil {
			return err
		}
		recipient.SetWorkFactor(WorkFactor)
		if data, err = encrypt(data, recipient); err != nil {
			return err
		}
	}
	if data, err = wire.Marshal(storedIdentity{Locked: locked, Data: data}); err != nil {
		return err
	}
	return put(path, kindIdentity.frame(data)...)
}

func readIdentity(path string, passphrase func() ([]byte, error)) (*secretIdentity, error) {
	var stored storedIdentity
	err := kindIdentity.readValue(path, &stored)
	if errors.Is(err, fs.ErrNotExist) {
		dir := filepath.Dir(path)
		if used, _ := exists(filepath.Join(dir, mixnetsDir)); used {
			return nil, damaged(path, "is missing")
		}
		return nil, fmt.Errorf("%s is not a home (tmix keygen makes one): %w", dir, err)
	}
	if err != nil {
		return nil, err
	}
	if stored.Locked {
		if stored.Data, err = unlock(stored.Data, passphrase); err != nil {
			return nil, fmt.Errorf("cannot unlock %s: %w", path, err)
		}
	}
	id := new(secretIdentity)
	err = decode(path, stored.Data, id)
	id.locked = stored.Locked
	return id, err
}

func unlock(data []byte, ask func() ([]byte, error)) ([]byte, error) {
	var passphrase []byte
	if ask != nil {
		var err error
		if passphrase, err = ask(); err != nil {
			return nil, err
		}
	}
	if len(passphrase) == 0 {
		return nil, errors.New("it needs a passphrase")
	}
	key, err := age.NewScryptIdentity(string(passphrase))
	if err != nil {
		return nil, err
	}
	data, err = decrypt(data, key)
	if _, ok := errors.AsType[*age.NoIdentityMatchError](err); ok {
		return nil, errors.New("wrong passphrase")
	}
	return data, err
}
