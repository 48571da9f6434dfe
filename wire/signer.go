package wire

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"regexp"
)

// A Signer holds a party's secret keys. It is safe for concurrent use.
type Signer struct {
	identity       Identity
	signing, login ed25519.PrivateKey
}

// NewSigner derives both of a party's keys from secret, which must be random.
// A name has 1 to 64 ASCII letters, digits, hyphens and underscores, and starts
// with a letter or digit.
func NewSigner(name string, secret [32]byte) (*Signer, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	s := &Signer{identity: Identity{Name: name}}
	s.signing, s.identity.SigningKey = deriveKey(labelSigningKey, secret)
	s.login, s.identity.LoginKey = deriveKey(labelLoginKey, secret)
	return s, nil
}

func deriveKey(label string, secret [32]byte) (ed25519.PrivateKey, [32]byte) {
	seed := digest(label, secret[:])
	key := ed25519.NewKeyFromSeed(seed[:])
	return key, [32]byte(key.Public().(ed25519.PublicKey))
}

// Identity returns what the other parties know s by.
func (s *Signer) Identity() Identity { return s.identity }

// Format prints the name alone, whatever the verb, to keep the keys out of logs.
func (s Signer) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "signer %s", s.identity.Name) }

var noncePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{15}$`)

// SignLogin answers a NATS server's login challenge. The server chooses those
// bytes freely, so they are signed with a key that signs nothing else, and only
// if they look like a stock server's.
func (s *Signer) SignLogin(nonce []byte) ([]byte, error) {
	if !noncePattern.Match(nonce) {
		return nil, errors.New("the board's login nonce is not 15 base64url characters: refusing to sign it")
	}
	return ed25519.Sign(s.login, nonce), nil
}

func (s *Signer) sign(label string, h Hash) []byte {
	return ed25519.Sign(s.signing, labelled(label, h[:]))
}
