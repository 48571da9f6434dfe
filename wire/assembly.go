package wire

// An assembly is a post whose body is arriving.
type assembly struct {
	post    *Post
	missing int    // bytes still to come
	awaited Hash   // the link of the next piece
	began   []byte // where its header lay among the posts, for the running hash
}

// awaits reports whether c is the next chunk. Pieces have fixed sizes and the
// chain a fixed end, so a draft can be posted under one id only.
func (a *assembly) awaits(c *chunk) bool {
	last := a.missing <= chunkBytes
	return len(c.piece) == min(a.missing, chunkBytes) &&
		last == (c.next == Hash{}) &&
		link(c.next, c.piece) == a.awaited
}

// append takes in an authentic piece.
func (a *assembly) append(piece []byte) {
	a.missing -= len(piece)
	body := a.post.Body
	if body == nil {
		return
	}
	if needed := len(body) + len(piece); needed > cap(body) {
		body = append(make([]byte, 0, capacity(needed, a.post.Size)), body...)
	}
	a.post.Body = append(body, piece...)
}

// capacity returns the least of size, size/4, size/16, … that holds needed
// bytes. So memory follows the bytes that have come rather than the size that
// was claimed, only a third of a body is ever moved, and none is left spare.
func capacity(needed, size int) int {
	for size/4 >= needed {
		size /= 4
	}
	return size
}
