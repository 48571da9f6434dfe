package wire

import (
	"bytes"
	"encoding/hex"
	"os"
	"strings"
	"testing"
)

// docs/spec/vectors.md gives the inputs. If a vector changes, so must the version.
func TestVectors(t *testing.T) {
	ann := signer("ann").Identity()
	first, second := seal("ann", 0, []byte("hello")), seal("bob", 1, bytes.Repeat([]byte("a"), 2*chunkBytes+1))
	posts := feed(NewHistory(fixed, nil), append(first.Messages(), second.Messages()...)...)
	got := map[string]string{
		"identity":               strings.TrimSpace(string(ann.Encode())),
		"identity fingerprint":   ann.Fingerprint(),
		"manifest":               hex.EncodeToString(fixed.Encode()),
		"mixnet id":              fixed.ID().String(),
		"mixnet fingerprint":     fixed.Fingerprint(),
		"first post":             hex.EncodeToString(first.Message(0)),
		"first post id":          posts[0].ID.String(),
		"second post header":     hex.EncodeToString(second.Message(0)),
		"second post last chunk": hex.EncodeToString(second.Message(3)),
		"second post id":         posts[1].ID.String(),
		"running hash":           posts[1].Running.String(),
		"encrypted rows":         hex.EncodeToString(testRows.Encode()),
	}
	for line := range strings.Lines(string(must(os.ReadFile("testdata/vectors.txt")))) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), ": ")
		if got[name] != want {
			t.Errorf("%s is %s, want %s", name, got[name], want)
		}
		delete(got, name)
	}
	if len(got) > 0 {
		t.Errorf("no vectors for %v", got)
	}
}
