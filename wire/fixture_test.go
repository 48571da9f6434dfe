package wire

import (
	"bytes"
	"crypto/sha256"
	"math/rand/v2"
	"strings"
	"testing"
)

// signer returns the same keys for the same name.
func signer(name string) *Signer { return must(NewSigner(name, sha256.Sum256([]byte(name)))) }

func identities(names ...string) (ids []Identity) {
	for _, name := range names {
		ids = append(ids, signer(name).Identity())
	}
	return ids
}

func testTerms() Terms {
	return Terms{
		Organiser:   signer("org").Identity(),
		Servers:     identities("ann", "bob"),
		Submitters:  identities("booth", "org"),
		Queriers:    identities("court"),
		Modulus:     bytes.Repeat([]byte{0xff}, 256),
		IDColumn:    "voter",
		Public:      []string{"booth"},
		Record:      []string{"vote"},
		RecordBytes: 200,
		MinRows:     2,
		MaxRows:     100,
		Policy: Policy{MinCrowd: 20, MinCrowdAsked: 1, Queriers: []QuerierPolicy{{
			Name: "court", TraceOut: true, MaxQueries: NoLimit, MaxAsked: 500,
			WholeGroups: []string{"booth"}, MinDistinct: []Distinct{{"vote", 2}},
		}}},
	}
}

// fixed has a random value of zero, so all that derives from it is reproducible.
var fixed = must(ParseManifest(signManifest(manifestContent{Terms: testTerms()}, signer("org"))))

func noise(size int) []byte {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return data
}

func draft(author string, counter uint64, body []byte) Draft {
	return Draft{Slot: Slot{author, "mix", "shuffle", counter}, Basis: fixed.ID(), Body: body}
}

func seal(author string, counter uint64, body []byte) *Sealed {
	return must(signer(author).Seal(fixed, draft(author, counter, body)))
}

// feed returns the posts that the messages complete.
func feed(h *History, messages ...[]byte) (posts []*Post) {
	for _, message := range messages {
		if post := h.Add(message); post != nil {
			posts = append(posts, post)
		}
	}
	return posts
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}
