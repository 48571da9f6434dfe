package wire

import "encoding/binary"

// A History turns the board's messages into posts. All readers who add the same
// messages in the same order get the same posts, positions and running hashes,
// whichever bodies they keep. It is not safe for concurrent use.
//
// An author may have at most 64 unfinished posts, whose sizes add up to at most
// twice the largest post that the manifest allows. A header past these limits
// is skipped. It never displaces an earlier one: anyone can replay an author's
// old headers, and must not be able to undo a post by doing so.
type History struct {
	manifest *Manifest
	keep     func(slot Slot, size int) bool

	running    Hash
	finished   map[Hash]bool
	unfinished map[Hash]*assembly
	backlogs   map[string]backlog // by author
	skipped    int
}

// A backlog sums up one author's unfinished posts.
type backlog struct {
	posts int
	bytes int64
}

// NewHistory returns the empty history of a mixnet, whose running hash is m's id.
//
// keep is asked once for each post, when its signed header is accepted, whether
// to hold its body. A body that is not kept is checked all the same, and takes
// no memory. If keep is nil, all are kept. The post's running hash covers how
// many posts had finished by then, and how many of its author's had not, so
// keep may go by those.
func NewHistory(m *Manifest, keep func(slot Slot, size int) bool) *History {
	return &History{
		manifest:   m,
		keep:       keep,
		running:    m.id,
		finished:   map[Hash]bool{},
		unfinished: map[Hash]*assembly{},
		backlogs:   map[string]backlog{},
	}
}

// Add takes the board's next message, and returns the post that it completes,
// or nil. Junk, forgeries, repeats and messages for other mixnets are counted
// and change nothing else. Add does not retain message.
func (h *History) Add(message []byte) *Post {
	var a *assembly
	switch {
	case len(message) > MaxMessage:
	case formatChunk.matches(message):
		a = h.addChunk(message)
	default:
		a = h.addHeader(message)
	}
	if a == nil {
		h.skipped++
		return nil
	}
	if a.missing > 0 {
		return nil
	}
	post := a.post
	h.finished[post.ID] = true
	h.running = digest(labelRunning, h.running[:], post.ID[:], a.began)
	post.Position, post.Running = len(h.finished), h.running
	return post
}

// Skipped returns the number of messages that added nothing.
func (h *History) Skipped() int { return h.skipped }

// Unfinished returns the number of posts that still await chunks.
func (h *History) Unfinished() int { return len(h.unfinished) }

// addHeader returns the post that message starts, or nil.
func (h *History) addHeader(message []byte) *assembly {
	m, err := decodeHeaderMessage(message)
	if err != nil || m.check(h.manifest) != nil {
		return nil
	}
	id := m.id()
	if h.finished[id] || h.unfinished[id] != nil {
		return nil
	}
	author := h.manifest.parties.byName[m.Slot.Author]
	if !author.verify(labelPostSignature, id, m.signature) || !m.carriesItsBody() {
		return nil
	}
	if !m.inline() && !h.hasRoom(author.Name, int64(m.Size)) {
		return nil
	}

	size := int(m.Size)
	a := &assembly{post: &Post{ID: id, Slot: m.Slot, Basis: m.Basis, Size: size}, missing: size, awaited: m.First}
	a.began = binary.BigEndian.AppendUint64(nil, uint64(len(h.finished)))
	a.began = binary.BigEndian.AppendUint64(a.began, uint64(h.backlogs[author.Name].posts))
	if h.keep == nil || h.keep(m.Slot, size) {
		a.post.Body = []byte{}
	}
	if m.inline() {
		a.append(m.body)
	} else {
		h.unfinished[id] = a
		h.charge(a.post, +1)
	}
	return a
}

// addChunk returns the post that message extends, or nil.
func (h *History) addChunk(message []byte) *assembly {
	c, err := decodeChunk(message)
	if err != nil {
		return nil
	}
	a := h.unfinished[c.post]
	if a == nil || !a.awaits(c) {
		return nil
	}
	a.append(c.piece)
	a.awaited = c.next
	if a.missing == 0 {
		delete(h.unfinished, c.post)
		h.charge(a.post, -1)
	}
	return a
}

// hasRoom goes by the sizes that were signed, not by the bytes that are held,
// so that its answer does not depend on what a reader keeps.
func (h *History) hasRoom(author string, size int64) bool {
	b := h.backlogs[author]
	return b.posts < maxUnfinished && b.bytes+size <= h.manifest.maxUnfinishedBytes()
}

// charge adds a post to its author's backlog, or with a negative sign takes it off.
func (h *History) charge(post *Post, sign int) {
	b := h.backlogs[post.Slot.Author]
	h.backlogs[post.Slot.Author] = backlog{b.posts + sign, b.bytes + int64(sign*post.Size)}
}
