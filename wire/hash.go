package wire

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
)

// Every hash and signature input starts with one of these labels. The one
// exception is a login nonce, which is why it has a key of its own.
const (
	labelSigningKey        = "tmix/1/signing-key"
	labelLoginKey          = "tmix/1/login-key"
	labelIdentity          = "tmix/1/identity"
	labelManifest          = "tmix/1/manifest"
	labelManifestSignature = "tmix/1/manifest-signature"
	labelPost              = "tmix/1/post"
	labelPostSignature     = "tmix/1/post-signature"
	labelChunk             = "tmix/1/chunk"
	labelRunning           = "tmix/1/running"
	labelRows              = "tmix/1/rows"
)

// A Hash is a SHA-256 digest.
type Hash [32]byte

// String returns h in hexadecimal.
func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// Short returns the first 16 hexadecimal digits of h.
func (h Hash) Short() string { return hex.EncodeToString(h[:8]) }

// MarshalText returns h in hexadecimal.
func (h Hash) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalText is the inverse of MarshalText.
func (h *Hash) UnmarshalText(text []byte) error {
	raw, err := hex.DecodeString(string(text))
	if err != nil || len(raw) != len(h) || Hash(raw).String() != string(text) {
		return errors.New("a hash is 64 lowercase hexadecimal digits")
	}
	*h = Hash(raw)
	return nil
}

// fingerprint returns the first 128 bits of h, grouped for reading aloud.
func (h Hash) fingerprint() string {
	var groups []string
	for pair := range slices.Chunk(h[:16], 2) {
		groups = append(groups, hex.EncodeToString(pair))
	}
	return strings.Join(groups, "-")
}

// labelled returns label, a zero byte, and data.
func labelled(label string, data []byte) []byte {
	return slices.Concat([]byte(label), []byte{0}, data)
}

// digest hashes a label and parts. The parts are simply joined, so each but
// the last must have a fixed size or carry its own.
func digest(label string, parts ...[]byte) Hash {
	h := sha256.New()
	h.Write(labelled(label, nil))
	for _, part := range parts {
		h.Write(part)
	}
	return Hash(h.Sum(nil))
}
