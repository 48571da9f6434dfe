package home

import (
	"bytes"
	"crypto/rand"
	"io"

	"filippo.io/age"
)

// A vault keeps seeds in files: encrypted if the home is or was under a
// passphrase, and plain otherwise.
type vault struct {
	key *age.X25519Identity
}

// create draws a seed and stores it in a new file.
func (v vault) create(path string) (secret [32]byte, err error) {
	rand.Read(secret[:])
	if err := v.write(path, secret, createFile); err != nil {
		return [32]byte{}, err
	}
	return secret, nil
}

func (v vault) write(path string, secret [32]byte, put putFile) (err error) {
	content := secret[:]
	if v.key != nil {
		if content, err = encrypt(content, v.key.Recipient()); err != nil {
			return err
		}
	}
	return put(path, kindSeed.frame(content)...)
}

func (v vault) read(path string) ([32]byte, error) {
	content, err := kindSeed.read(path)
	if err != nil {
		return [32]byte{}, err
	}
	// A crash while a passphrase is being set leaves a key, and some seeds still plain.
	if v.key != nil && len(content) != 32 {
		content, err = decrypt(content, v.key)
	}
	if err != nil || len(content) != 32 {
		return [32]byte{}, damaged(path, "belongs to another identity")
	}
	return [32]byte(content), nil
}

func encrypt(plaintext []byte, recipient age.Recipient) ([]byte, error) {
	var out bytes.Buffer
	w, err := age.Encrypt(&out, recipient)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(plaintext); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

func decrypt(ciphertext []byte, key age.Identity) ([]byte, error) {
	r, err := age.Decrypt(bytes.NewReader(ciphertext), key)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}
