package wire

import (
	"bytes"
	"crypto/sha512"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"filippo.io/edwards25519"
)

// large takes a header and three chunks.
var large = noise(2*chunkBytes + 100)

func wantPosts(t *testing.T, posts []*Post, want ...*Sealed) {
	t.Helper()
	if !slices.EqualFunc(posts, want, func(p *Post, s *Sealed) bool { return p.ID == s.ID() }) {
		t.Fatalf("got %d posts, want %d, or they are in the wrong order", len(posts), len(want))
	}
}

// signHeader signs what Seal would refuse to, or could not afford to.
func signHeader(by string, h header, body []byte) []byte {
	return (&headerMessage{h, signer(by).sign(labelPostSignature, h.id()), body}).encode()
}

func TestJunkChangesNothing(t *testing.T) {
	post := seal("ann", 0, large)
	good := post.chunks[1]
	small := seal("ann", 1, []byte("hello")).first.header
	with := func(change func(*header)) header { h := small; change(&h); return h }
	foreign := must(signer("ann").Seal(must(NewManifest(testTerms(), signer("org"))), draft("ann", 1, nil)))
	junk := [][]byte{
		nil,
		[]byte("NATS/1.0 404"),
		make([]byte, MaxMessage+1),
		foreign.Message(0),
		signHeader("bob", small, []byte("hello")),
		signHeader("ann", small, []byte("hallo")),
		signHeader("eve", with(func(h *header) { h.Slot.Author = "eve" }), []byte("hello")),
		signHeader("ann", with(func(h *header) { h.Slot.Step = "\x1b[2J" }), []byte("hello")),
		signHeader("ann", with(func(h *header) { h.Size = 4 }), []byte("hello")),
		signHeader("ann", with(func(h *header) { h.Size = chunkBytes + 1 }), []byte("hello")),
		signHeader("ann", with(func(h *header) { h.Size = uint64(fixed.maxPost()) + 1 }), nil),
		signHeader("ann", with(func(h *header) { h.Size = 1 << 63 }), nil),
		(&chunk{good.post, good.next, large[1 : 1+chunkBytes]}).encode(),
		(&chunk{good.post, Hash{1}, good.piece}).encode(),
		(&chunk{Hash{1}, good.next, good.piece}).encode(),
		formatChunk.encode(good.post[:], good.next[:]),
		formatChunk.encode(good.post[:], good.next[1:], nil),
	}

	h := NewHistory(fixed, nil)
	var posts []*Post
	for _, message := range post.Messages() {
		wantPosts(t, feed(h, junk...))
		posts = feed(h, message)
	}
	if !reflect.DeepEqual(posts, feed(NewHistory(fixed, nil), post.Messages()...)) {
		t.Error("junk changed the post")
	}
	wantCounts(t, h, post.Len()*len(junk), 0)
}

func TestAnInterruptedPostEntersOnce(t *testing.T) {
	post := seal("ann", 0, large)
	messages := post.Messages()
	for sent := range len(messages) + 1 {
		h := NewHistory(fixed, nil)
		posts := feed(h, slices.Concat(messages[:sent], messages)...)
		wantPosts(t, posts, post)
		wantCounts(t, h, sent, 0)
		if !bytes.Equal(posts[0].Body, large) {
			t.Errorf("after %d messages: wrong body", sent)
		}
	}
}

// signAgain makes a valid Ed25519 signature with another nonce, as a key's owner can.
func signAgain(s *Signer, message []byte) []byte {
	expanded := sha512.Sum512(s.signing.Seed())
	secret := must(edwards25519.NewScalar().SetBytesWithClamping(expanded[:32]))
	nonce := must(edwards25519.NewScalar().SetUniformBytes(noise(64)))
	commitment := new(edwards25519.Point).ScalarBaseMult(nonce).Bytes()
	hash := sha512.Sum512(slices.Concat(commitment, s.identity.SigningKey[:], message))
	challenge := must(edwards25519.NewScalar().SetUniformBytes(hash[:]))
	return append(commitment, edwards25519.NewScalar().MultiplyAdd(challenge, secret, nonce).Bytes()...)
}

func TestASecondSignatureIsARepeat(t *testing.T) {
	post := seal("ann", 0, []byte("hello"))
	second := post.first
	second.signature = signAgain(signer("ann"), labelled(labelPostSignature, post.id[:]))
	h := NewHistory(fixed, nil)
	wantPosts(t, feed(h, second.encode()), post)
	wantPosts(t, feed(h, post.Message(0)))
	wantCounts(t, h, 1, 0)
}

// Posts with equal bodies, with equal tails, and in one slot are interleaved at
// random among replays. Each enters at its own last chunk, whatever is kept.
func TestInterleavedPosts(t *testing.T) {
	otherStart := append([]byte{^large[0]}, large[1:]...)
	bodies := [][]byte{large, large, large, otherStart, []byte("small")}
	var sealed []*Sealed
	var messages [][][]byte
	for i, author := range []string{"ann", "bob", "ann", "ann", "ann"} {
		sealed = append(sealed, seal(author, []uint64{0, 0, 1, 0, 0}[i], bodies[i]))
		messages = append(messages, sealed[i].Messages())
	}
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		all, onlyBob := NewHistory(fixed, nil), NewHistory(fixed, func(s Slot, size int) bool { return s.Author == "bob" && size == len(large) })
		var sent [][]byte
		next := make([]int, len(sealed))
		for entered := 0; entered < len(sealed); {
			i := random.IntN(len(sealed))
			if next[i] == len(messages[i]) {
				continue
			}
			sent, next[i] = append(sent, messages[i][next[i]]), next[i]+1
			pair := [][]byte{sent[len(sent)-1], sent[random.IntN(len(sent))]}
			posts, others := feed(all, pair...), feed(onlyBob, pair...)
			if next[i] == len(messages[i]) {
				entered++
				wantPosts(t, posts, sealed[i])
				if !bytes.Equal(posts[0].Body, bodies[i]) || posts[0].Position != entered {
					t.Fatalf("post %d has the wrong body or position", i)
				}
				if posts[0].Slot.Author != "bob" {
					posts[0].Body = nil
				}
			}
			if !reflect.DeepEqual(posts, others) {
				t.Fatalf("two readers disagree about post %d", i)
			}
		}
		wantCounts(t, all, len(sent), 0)
		wantCounts(t, onlyBob, len(sent), 0)
	}
}

func TestRunningHashFollowsOrder(t *testing.T) {
	a, b, c := seal("ann", 0, nil).Message(0), seal("bob", 0, nil).Message(0), seal("org", 0, nil).Message(0)
	seen := map[Hash]bool{}
	for _, log := range [][][]byte{{a, b, c}, {b, a, c}, {a, c}, {c}} {
		seen[feed(NewHistory(fixed, nil), log...)[len(log)-1].Running] = true
	}
	if len(seen) != 4 {
		t.Error("two histories have one running hash")
	}
}

func TestAnAuthorCannotCutABodyAnotherWay(t *testing.T) {
	body := large[:chunkBytes+2]
	for name, c := range map[string]struct {
		cut, end int
		last     Hash
	}{
		"a short first piece":  {chunkBytes - 1, len(body), Hash{}},
		"more than was signed": {chunkBytes, len(body) + 1, Hash{}},
		"a chain that goes on": {chunkBytes, len(body), Hash{1}},
	} {
		head, tail := large[:c.cut], large[c.cut:c.end]
		signed := seal("ann", 0, body).first.header
		second := link(c.last, tail)
		signed.First = link(second, head)
		h := NewHistory(fixed, nil)
		posts := feed(h, signHeader("ann", signed, nil),
			(&chunk{signed.id(), second, head}).encode(), (&chunk{signed.id(), c.last, tail}).encode())
		if len(posts) != 0 || h.Unfinished() != 1 {
			t.Errorf("%s was accepted", name)
		}
	}
}

// A reader may drop a body because of where its header lay, so the running hash
// must tell these apart even though the same posts finish in the same order.
func TestRunningHashCoversWhereAHeaderLay(t *testing.T) {
	small, other := seal("bob", 0, nil).Message(0), seal("ann", 1, noise(chunkBytes+1)).Message(0)
	large := seal("ann", 0, noise(chunkBytes+1)).Messages()
	seen := map[Hash]bool{}
	for _, start := range [][][]byte{{small, large[0]}, {large[0], small}, {small, other, large[0]}} {
		seen[feed(NewHistory(fixed, nil), append(start, large[1:]...)...)[1].Running] = true
	}
	if len(seen) != 3 {
		t.Errorf("three placings of a header have %d running hashes", len(seen))
	}
}
