package wire

// An Origin says which message of which post a message is. A copy of the log
// holds only the bytes, so whoever fills a board from one must find that out.
type Origin struct {
	Author string
	Post   Hash
	Index  int // as for [Sealed.Message]
}

// Identify adds a message as [History.Add] does, and returns its origin. It
// returns false for a message that Add skips, so no two messages of one history
// have the same origin.
func (h *History) Identify(message []byte) (Origin, bool) {
	var origin Origin
	if c, err := decodeChunk(message); err == nil && h.unfinished[c.post] != nil {
		a := h.unfinished[c.post]
		origin = Origin{a.post.Slot.Author, c.post, 1 + (a.post.Size-a.missing)/chunkBytes}
	} else if m, err := decodeHeaderMessage(message); err == nil {
		origin = Origin{m.Slot.Author, m.id(), 0}
	}
	skipped := h.skipped
	if h.Add(message); h.skipped > skipped {
		return Origin{}, false
	}
	return origin, true
}
