package wire

import "testing"

func keepNone(Slot, int) bool { return false }

// claim returns a header whose chunks never come.
func claim(author string, counter int, size int64) []byte {
	return signHeader(author, header{Mixnet: fixed.ID(), Slot: Slot{author, "mix", "claim", uint64(counter)}, Size: uint64(size)}, nil)
}

func TestUnfinishedPostsAreLimited(t *testing.T) {
	first, late := seal("ann", 0, large), seal("ann", 1, large)
	bobs, small := seal("bob", 0, large), seal("ann", 2, nil)
	var many [][]byte
	for i := range maxUnfinished - 1 {
		many = append(many, claim("ann", i, chunkBytes+1))
	}
	huge := [][]byte{claim("ann", 0, fixed.maxPost()), claim("ann", 1, fixed.maxPost()-int64(len(large)))}

	for _, claims := range [][][]byte{many, huge} {
		for _, keep := range []func(Slot, int) bool{nil, keepNone} {
			h := NewHistory(fixed, keep)
			feed(h, first.Message(0), first.Message(1))
			feed(h, claims...)
			wantCounts(t, h, 0, 1+len(claims))

			// Ann is at her limit. Her next large post is refused, and evicts nothing.
			wantPosts(t, feed(h, late.Messages()...))
			wantCounts(t, h, late.Len(), 1+len(claims))
			wantPosts(t, feed(h, small.Message(0)), small)
			wantPosts(t, feed(h, bobs.Messages()...), bobs)
			wantPosts(t, feed(h, first.Message(2), first.Message(3)), first)

			// Replaying a finished post's header does not take the room that it freed.
			feed(h, first.Message(0))
			wantPosts(t, feed(h, late.Messages()...), late)
			wantCounts(t, h, late.Len()+1, len(claims))
		}
	}
}

func TestMemoryFollowsTheBytesThatCame(t *testing.T) {
	const size, slack = 16 * chunkBytes, 64 << 10
	body := make([]byte, size)
	var post *Sealed
	if n := allocatedBy(func() { post = seal("ann", 0, body) }); n > slack {
		t.Errorf("sealing allocated %d bytes", n)
	}
	messages := post.Messages()
	for name, c := range map[string]struct {
		keep     func(Slot, int) bool
		messages int
		most     uint64
	}{
		"a header":          {nil, 1, 0},
		"two chunks":        {nil, 3, 5 * chunkBytes},
		"a body":            {nil, len(messages), size * 4 / 3},
		"a body, if unkept": {keepNone, len(messages), 0},
	} {
		h := NewHistory(fixed, c.keep)
		if n := allocatedBy(func() { feed(h, messages[:c.messages]...) }); n > c.most+slack || h.Skipped() > 0 {
			t.Errorf("%s took %d bytes, with %d messages skipped", name, n, h.Skipped())
		}
	}
}

func BenchmarkSeal(b *testing.B) {
	s, d := signer("ann"), draft("ann", 0, noise(32<<20))
	b.SetBytes(int64(len(d.Body)))
	b.ReportAllocs()
	for b.Loop() {
		must(s.Seal(fixed, d))
	}
}

func BenchmarkHistory(b *testing.B) {
	const size = 32 << 20
	messages := seal("ann", 0, noise(size)).Messages()
	for name, keep := range map[string]func(Slot, int) bool{"kept": nil, "unkept": keepNone} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(size)
			b.ReportAllocs()
			for b.Loop() {
				feed(NewHistory(fixed, keep), messages...)
			}
		})
	}
}
