package wire

import (
	"fmt"
	"slices"
)

// A Sealed is a signed post, ready for the board. It shares its draft's body,
// which must not change while it is in use.
type Sealed struct {
	id     Hash
	first  headerMessage
	chunks []chunk
}

// Seal signs a draft for the mixnet m. The same draft always gives the same
// messages, so an author who was interrupted can simply send them all again.
func (s *Signer) Seal(m *Manifest, d Draft) (*Sealed, error) {
	name := s.identity.Name
	if d.Slot.Author != name {
		return nil, fmt.Errorf("%s cannot post in the name of %.80q", name, d.Slot.Author)
	}
	h := header{Mixnet: m.id, Slot: d.Slot, Basis: d.Basis, Size: uint64(len(d.Body))}
	if err := h.check(m); err != nil {
		return nil, err
	}
	if m.parties.byName[name].Identity != s.identity {
		return nil, fmt.Errorf("the manifest lists other keys for %s", name)
	}

	sealed := new(Sealed)
	if h.inline() {
		sealed.first.body, h.First = d.Body, link(Hash{}, d.Body)
	} else {
		sealed.chunks, h.First = chain(d.Body)
	}
	sealed.id = h.id()
	sealed.first.header = h
	sealed.first.signature = s.sign(labelPostSignature, sealed.id)
	for i := range sealed.chunks {
		sealed.chunks[i].post = sealed.id
	}
	return sealed, nil
}

// chain cuts body into chunks, and links them from the last to the first.
func chain(body []byte) (chunks []chunk, first Hash) {
	for piece := range slices.Chunk(body, chunkBytes) {
		chunks = append(chunks, chunk{piece: piece})
	}
	for i := range slices.Backward(chunks) {
		chunks[i].next = first
		first = link(first, chunks[i].piece)
	}
	return chunks, first
}

// ID returns the id that the post will have in a [History].
func (s *Sealed) ID() Hash { return s.id }

// Slot returns the slot that the post claims.
func (s *Sealed) Slot() Slot { return s.first.Slot }

// Len returns the number of the post's messages.
func (s *Sealed) Len() int { return 1 + len(s.chunks) }

// Message encodes message i, for i from 0 to Len()-1: the signed header, then
// the chunks. They must reach the board in that order.
func (s *Sealed) Message(i int) []byte {
	if i == 0 {
		return s.first.encode()
	}
	return s.chunks[i-1].encode()
}

// Messages returns all the post's messages. They are a copy of the body, which
// s does not retain; [Sealed.Message] sends a large post without such a copy.
func (s *Sealed) Messages() [][]byte {
	messages := make([][]byte, s.Len())
	for i := range messages {
		messages[i] = s.Message(i)
	}
	return messages
}
