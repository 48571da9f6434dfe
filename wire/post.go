package wire

import (
	"cmp"
	"crypto/ed25519"
	"errors"
	"fmt"
	"regexp"
)

// A Slot is the place that a post claims in a protocol. Instance and Step have
// 1 to 64 lowercase letters, digits and hyphens.
type Slot struct {
	Author   string `cbor:"1,keyasint"`
	Instance string `cbor:"2,keyasint"`
	Step     string `cbor:"3,keyasint"`
	Counter  uint64 `cbor:"4,keyasint"`
}

// String returns the slot as author/instance/step/counter.
func (s Slot) String() string {
	return fmt.Sprintf("%s/%s/%s/%d", s.Author, s.Instance, s.Step, s.Counter)
}

var wordPattern = regexp.MustCompile(`^[a-z0-9-]+$`)

func checkWord(what, word string) error {
	if len(word) > maxNameBytes || !wordPattern.MatchString(word) {
		return fmt.Errorf("bad %s %.80q: use 1 to %d lowercase letters, digits and hyphens", what, word, maxNameBytes)
	}
	return nil
}

// A Draft is a post that has not been signed yet.
type Draft struct {
	Slot  Slot
	Basis Hash // the running hash at the last post that this one builds on
	Body  []byte
}

// A Post is a whole and authentic entry of a [History].
type Post struct {
	ID       Hash // the hash of all that the author signed
	Slot     Slot
	Basis    Hash
	Size     int    // the length of the body, kept or not
	Body     []byte // nil if it was not kept
	Position int    // among all posts, from 1
	Running  Hash   // the running hash after this post
}

// A header is what an author signs. Through First, it fixes the whole body.
type header struct {
	_      struct{} `cbor:",toarray"`
	Mixnet Hash
	Slot   Slot
	Basis  Hash
	Size   uint64
	First  Hash // the link of the body's first piece
}

// inline reports whether the body travels in the header's own message.
func (h *header) inline() bool { return h.Size <= chunkBytes }

func (h *header) id() Hash { return digest(labelPost, must(Marshal(h))) }

// check applies the rules that an author and its readers share.
func (h *header) check(m *Manifest) error {
	switch {
	case h.Mixnet != m.id:
		return errors.New("the post is for another mixnet")
	case m.Roles(h.Slot.Author) == 0:
		return fmt.Errorf("%.80q is not a party to this mixnet", h.Slot.Author)
	case h.Size > uint64(m.maxPost()):
		return fmt.Errorf("the post has %d bytes, but this mixnet's limit is %d", h.Size, m.maxPost())
	}
	return cmp.Or(checkWord("instance", h.Slot.Instance), checkWord("step", h.Slot.Step))
}

// A headerMessage is the first message of a post.
type headerMessage struct {
	header
	signature []byte
	body      []byte // empty unless the header is inline
}

func (h *headerMessage) encode() []byte {
	return formatPost.encode(must(Marshal(h.header)), h.signature, h.body)
}

func decodeHeaderMessage(message []byte) (*headerMessage, error) {
	fields, err := formatPost.decode(message, anySize, ed25519.SignatureSize, anySize)
	if err != nil {
		return nil, err
	}
	h := &headerMessage{signature: fields[1], body: fields[2]}
	if err := Unmarshal(fields[0], &h.header); err != nil {
		return nil, formatPost.damaged(err)
	}
	return h, nil
}

// carriesItsBody reports whether the message holds the body that was signed if
// that is small, and nothing otherwise.
func (h *headerMessage) carriesItsBody() bool {
	if !h.inline() {
		return len(h.body) == 0
	}
	return uint64(len(h.body)) == h.Size && link(Hash{}, h.body) == h.First
}

// link hashes a piece of a body, and through next all the pieces after it. The
// last piece's next is zero. As the chain runs backward, a reader who trusts
// one link can check a piece on arrival, and learns the next link from it.
func link(next Hash, piece []byte) Hash { return digest(labelChunk, next[:], piece) }

// A chunk is a message that carries one piece of a large body.
type chunk struct {
	post  Hash // says which post it is for; the link says whether that is true
	next  Hash
	piece []byte
}

func (c *chunk) encode() []byte { return formatChunk.encode(c.post[:], c.next[:], c.piece) }

func decodeChunk(message []byte) (*chunk, error) {
	fields, err := formatChunk.decode(message, len(Hash{}), len(Hash{}), anySize)
	if err != nil {
		return nil, err
	}
	return &chunk{post: Hash(fields[0]), next: Hash(fields[1]), piece: fields[2]}, nil
}
