package wire

import (
	"bytes"
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestPostsRoundTrip(t *testing.T) {
	h := NewHistory(fixed, nil)
	for i, c := range []struct{ size, messages int }{
		{0, 1}, {1, 1}, {chunkBytes, 1}, {chunkBytes + 1, 3}, {2 * chunkBytes, 3}, {5*chunkBytes + 7, 7},
	} {
		d := draft("ann", 0, noise(c.size))
		sealed := must(signer("ann").Seal(fixed, d))
		messages := sealed.Messages()
		if len(messages) != c.messages || sealed.Slot() != d.Slot {
			t.Fatalf("size %d: %d messages in slot %s", c.size, len(messages), sealed.Slot())
		}
		if !reflect.DeepEqual(messages, seal("ann", 0, d.Body).Messages()) {
			t.Errorf("size %d: sealing again gave other messages", c.size)
		}
		posts := feed(h, messages...)
		if len(posts) != 1 {
			t.Fatalf("size %d: %d posts", c.size, len(posts))
		}
		for _, message := range messages {
			clear(message) // the post must own its body
		}
		p := posts[0]
		if p.ID != sealed.ID() || p.Slot != d.Slot || p.Basis != d.Basis || p.Size != c.size || p.Position != i+1 {
			t.Errorf("size %d: got post %s in %s, of size %d, at %d", c.size, p.ID, p.Slot, p.Size, p.Position)
		}
		if p.Body == nil || !bytes.Equal(p.Body, d.Body) || cap(p.Body) != c.size {
			t.Errorf("size %d: wrong body, of capacity %d", c.size, cap(p.Body))
		}
	}
	wantCounts(t, h, 0, 0)
}

func wantCounts(t *testing.T, h *History, skipped, unfinished int) {
	t.Helper()
	if h.Skipped() != skipped || h.Unfinished() != unfinished {
		t.Errorf("%d skipped and %d unfinished, want %d and %d", h.Skipped(), h.Unfinished(), skipped, unfinished)
	}
}

func TestLargestMessageFits(t *testing.T) {
	long := strings.Repeat("x", maxNameBytes)
	terms := testTerms()
	terms.Servers = identities("ann", long)
	m := must(NewManifest(terms, signer("org")))
	sealed := must(signer(long).Seal(m, Draft{Slot: Slot{long, long, long, math.MaxUint64}, Body: noise(chunkBytes)}))
	if message := sealed.Message(0); len(message) > MaxMessage || NewHistory(m, nil).Add(message) == nil {
		t.Errorf("a message of %d bytes did not get through", len(message))
	}
}

func TestSealRefuses(t *testing.T) {
	impostor := must(NewSigner("ann", [32]byte{1}))
	for want, c := range map[string]struct {
		signer *Signer
		draft  Draft
	}{
		`ann cannot post in the name of "bob"`: {signer("ann"), draft("bob", 0, nil)},
		`"eve" is not a party`:                 {signer("eve"), draft("eve", 0, nil)},
		"lists other keys for ann":             {impostor, draft("ann", 0, nil)},
		`bad instance "a.b"`:                   {signer("ann"), Draft{Slot: Slot{"ann", "a.b", "s", 0}}},
		`bad instance "aaaa`:                   {signer("ann"), Draft{Slot: Slot{"ann", strings.Repeat("a", 65), "s", 0}}},
		`bad step ""`:                          {signer("ann"), Draft{Slot: Slot{"ann", "mix", "", 0}}},
		"this mixnet's limit is 69566464":      {signer("ann"), draft("ann", 0, make([]byte, fixed.maxPost()+1))},
	} {
		_, err := c.signer.Seal(fixed, c.draft)
		wantError(t, err, want)
	}
}
