package home

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/tracemix/tmix/wire"
)

// version is the version of every file in a home.
const version = 1

// A kind is a file format. A file starts with a line that gives its kind and
// version. All but the journal are written once, and end with a checksum.
type kind string

const (
	kindIdentity   kind = "secret-identity"
	kindSeed       kind = "seed"
	kindJournal    kind = "journal"
	kindDraft      kind = "draft"
	kindSpool      kind = "spool"
	kindSpoolParts kind = "spool-parts"
	kindDecision   kind = "decision"
	kindShown      kind = "shown"
	kindAnswered   kind = "answered"
	kindTombstone  kind = "retired"
)

func (k kind) heading() []byte { return fmt.Appendf(nil, "tmix-%s %d\n", k, version) }

// cutHeading returns what follows the first line of the file at path.
func (k kind) cutHeading(path string, data []byte) ([]byte, error) {
	if rest, ok := bytes.CutPrefix(data, k.heading()); ok {
		return rest, nil
	}
	line, _, _ := bytes.Cut(data, []byte("\n"))
	if digits, ok := bytes.CutPrefix(line, fmt.Appendf(nil, "tmix-%s ", k)); ok {
		if found, err := strconv.ParseUint(string(digits), 10, 64); err == nil && found != version {
			return nil, fmt.Errorf("%s: %w", path, &wire.VersionError{Format: string(k), Version: found})
		}
	}
	return nil, damaged(path, fmt.Sprintf("is not a %s file", k))
}

// create makes a file whose content is the parts, joined.
func (k kind) create(path string, content ...[]byte) error {
	return createFile(path, k.frame(content...)...)
}

// frame returns the parts of a file with that content.
func (k kind) frame(content ...[]byte) [][]byte {
	parts := slices.Concat([][]byte{k.heading()}, content)
	sum := checksum(parts...)
	return append(parts, sum[:])
}

// read returns the content of a file made by create.
func (k kind) read(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rest, err := k.cutHeading(path, data)
	if err != nil {
		return nil, err
	}
	size := len(rest) - sha256.Size
	if size < 0 || checksum(k.heading(), rest[:size]) != wire.Hash(rest[size:]) {
		return nil, damaged(path, "fails its checksum")
	}
	return rest[:size:size], nil
}

// createValue makes a file whose content is v in CBOR.
func (k kind) createValue(path string, v any) error {
	content, err := wire.Marshal(v)
	if err != nil {
		return err
	}
	return k.create(path, content)
}

func (k kind) readValue(path string, v any) error {
	content, err := k.read(path)
	if err != nil {
		return err
	}
	return decode(path, content, v)
}

// decode drops the decoder's own message, which might quote a secret.
func decode(path string, content []byte, v any) error {
	if wire.Unmarshal(content, v) != nil {
		return damaged(path, "is malformed")
	}
	return nil
}

func checksum(parts ...[]byte) wire.Hash {
	h := sha256.New()
	for _, part := range parts {
		h.Write(part)
	}
	return wire.Hash(h.Sum(nil))
}
