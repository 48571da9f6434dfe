package wire

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
)

// A Manifest is a mixnet's terms, signed by its organiser. It comes from
// [NewManifest] or [ParseManifest], and must not be changed afterwards.
type Manifest struct {
	Terms
	encoded []byte
	id      Hash
	parties *roster
}

// manifestContent is what the organiser signs.
type manifestContent struct {
	_      struct{} `cbor:",toarray"`
	Random [32]byte // makes the id unique, even among mixnets with equal terms
	Terms  Terms
}

// NewManifest checks the terms and signs them. Each call makes a new mixnet.
func NewManifest(t Terms, organiser *Signer) (*Manifest, error) {
	var random [32]byte
	rand.Read(random[:])
	if _, err := t.validate(); err != nil {
		return nil, err
	}
	if organiser == nil || organiser.identity != t.Organiser {
		return nil, fmt.Errorf("only the organiser, %s, can sign the manifest", t.Organiser.Name)
	}
	// Parsing gives a copy that shares no memory with the caller's terms.
	return ParseManifest(signManifest(manifestContent{Random: random, Terms: t}, organiser))
}

func signManifest(c manifestContent, organiser *Signer) []byte {
	content := must(Marshal(c))
	return formatManifest.encodeAs(c.Terms.Format(), content, organiser.sign(labelManifestSignature, digest(labelManifest, content)))
}

// ParseManifest decodes a manifest, and checks its terms and its signature.
// Anyone can make a valid manifest: only its fingerprint says that it is the
// right one.
func ParseManifest(data []byte) (*Manifest, error) {
	fields, err := formatManifest.decode(data, anySize, ed25519.SignatureSize)
	if err != nil {
		return nil, err
	}
	if len(data) > maxManifestBytes {
		return nil, fmt.Errorf("the manifest has %d bytes, but the limit is %d", len(data), maxManifestBytes)
	}
	content, signature := fields[0], fields[1]
	var c manifestContent
	if err := Unmarshal(content, &c); err != nil {
		return nil, formatManifest.damaged(err)
	}
	// The signature does not cover the version, so the terms must fix it.
	if !bytes.Equal(data, formatManifest.encodeAs(c.Terms.Format(), fields...)) {
		return nil, formatManifest.damaged(fmt.Errorf("its terms are of format %d, and its version is not", c.Terms.Format()))
	}
	id := digest(labelManifest, content)
	if !c.Terms.Organiser.verify(labelManifestSignature, id, signature) {
		return nil, formatManifest.damaged(errors.New("the organiser's signature does not match"))
	}
	parties, err := c.Terms.validate()
	if err != nil {
		return nil, fmt.Errorf("invalid manifest: %w", err)
	}
	return &Manifest{Terms: c.Terms, encoded: bytes.Clone(data), id: id, parties: parties}, nil
}

// Encode returns the manifest's file.
func (m *Manifest) Encode() []byte { return bytes.Clone(m.encoded) }

// ID returns the mixnet's id: the hash of all that the organiser signed.
func (m *Manifest) ID() Hash { return m.id }

// Fingerprint returns the start of the id, for people to compare.
func (m *Manifest) Fingerprint() string { return m.id.fingerprint() }

// Blocks returns the number of Paillier plaintexts that a salted record fills.
func (m *Manifest) Blocks() int { return (SaltBytes + m.RecordBytes + BlockBytes - 1) / BlockBytes }

// Pieces returns the number of group elements that a record fills in the
// threshold scheme.
func (m *Manifest) Pieces() int { return (m.RecordBytes + PieceBytes - 1) / PieceBytes }

// Parties returns each party once: the organiser, then the servers, submitters
// and queriers.
func (m *Manifest) Parties() []Identity { return slices.Clone(m.parties.inOrder) }

// Roles returns the roles of the named party. A stranger has none.
func (m *Manifest) Roles(name string) Role { return m.parties.byName[name].roles }
