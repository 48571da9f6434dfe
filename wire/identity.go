package wire

import (
	"bytes"
	"crypto/ed25519"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"filippo.io/edwards25519"
)

// An Identity is the public face of a party. Both keys are Ed25519 keys.
type Identity struct {
	Name       string   `cbor:"1,keyasint"`
	SigningKey [32]byte `cbor:"2,keyasint"` // signs posts and manifests
	LoginKey   [32]byte `cbor:"3,keyasint"` // logs in to the board
}

const identityMagic = "tmix-identity"

// Encode returns id as one line of text, the content of identity.pub.
func (id Identity) Encode() []byte {
	return fmt.Appendf(nil, "%s %d %s %x %x\n", identityMagic, version, id.Name, id.SigningKey, id.LoginKey)
}

// Fingerprint returns a digest of the name and both keys, for people to compare.
func (id Identity) Fingerprint() string { return digest(labelIdentity, id.Encode()).fingerprint() }

// ParseIdentity is the strict inverse of [Identity.Encode].
func ParseIdentity(data []byte) (Identity, error) {
	// This error quotes nothing: a secret file may have been given by mistake.
	words := strings.Fields(string(data[:min(len(data), 512)]))
	if len(words) < 2 || words[0] != identityMagic {
		return Identity{}, errors.New("not a public tmix identity (identity.pub)")
	}
	if found, err := strconv.ParseUint(words[1], 10, 64); err == nil && found != version {
		return Identity{}, &VersionError{Format: "identity", Version: found}
	}
	var id Identity
	if len(words) != 5 || !decodeKey(&id.SigningKey, words[3]) || !decodeKey(&id.LoginKey, words[4]) {
		return Identity{}, errors.New("damaged identity: it needs a name and two keys of 64 hexadecimal digits")
	}
	id.Name = words[2]
	if !bytes.Equal(id.Encode(), data) {
		return Identity{}, errors.New("damaged identity: its case, spaces or line ending were changed; copy the file as it is")
	}
	if err := id.validate(); err != nil {
		return Identity{}, err
	}
	return id, nil
}

func decodeKey(key *[32]byte, digits string) bool {
	raw, err := hex.DecodeString(digits)
	copy(key[:], raw)
	return err == nil && len(raw) == len(key)
}

func (id Identity) validate() error {
	if err := checkName(id.Name); err != nil {
		return err
	}
	switch {
	case !hasPrimeOrder(id.SigningKey):
		return fmt.Errorf("the signing key of %s is not an Ed25519 point of prime order", id.Name)
	case !hasPrimeOrder(id.LoginKey):
		return fmt.Errorf("the login key of %s is not an Ed25519 point of prime order", id.Name)
	case id.SigningKey == id.LoginKey:
		return fmt.Errorf("%s has one key for both signing and logging in", id.Name)
	}
	return nil
}

// verify checks a signature made by [Signer.sign].
func (id Identity) verify(label string, h Hash, signature []byte) bool {
	return ed25519.Verify(id.SigningKey[:], labelled(label, h[:]), signature)
}

var (
	namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]*$`)
	// Windows opens a device in place of a file with such a name.
	devicePattern = regexp.MustCompile(`^(?i:con|prn|aux|nul|com[0-9]|lpt[0-9])$`)
)

// checkName admits names that are safe in NATS subjects, file names, terminals
// and spreadsheets.
func checkName(name string) error {
	switch {
	case len(name) > maxNameBytes:
		return fmt.Errorf("a name has %d bytes, but the limit is %d", len(name), maxNameBytes)
	case !namePattern.MatchString(name):
		return fmt.Errorf("bad name %q: use ASCII letters, digits, - and _, and start with a letter or digit", name)
	case devicePattern.MatchString(name):
		return fmt.Errorf("bad name %q: Windows reserves it", name)
	}
	return nil
}

// hasPrimeOrder reports whether key is the canonical encoding of a point of
// order ℓ. Anyone can sign for a key of small order, so its owner could disown
// a post; and Ed25519 verifiers disagree about keys with a small-order part.
func hasPrimeOrder(key [32]byte) bool {
	point, err := new(edwards25519.Point).SetBytes(key[:])
	if err != nil || !bytes.Equal(point.Bytes(), key[:]) || point.Equal(edwards25519.NewIdentityPoint()) == 1 {
		return false
	}
	// ℓ·P is neutral exactly if (ℓ−1)·P = −P.
	one := must(edwards25519.NewScalar().SetCanonicalBytes([]byte{0: 1, 31: 0}))
	minusOne := edwards25519.NewScalar().Negate(one)
	product := new(edwards25519.Point).VarTimeDoubleScalarBaseMult(minusOne, point, edwards25519.NewScalar())
	return product.Equal(new(edwards25519.Point).Negate(point)) == 1
}
