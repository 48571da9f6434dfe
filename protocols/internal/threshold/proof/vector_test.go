package proof

import (
	"bytes"
	"fmt"
	"testing"
)

// A restarted server must repeat its post, with any version of the program.
func TestTheBytesOfPostsNeverChange(t *testing.T) {
	defer func(old int) { chunk = old }(chunk)
	m, context := newMixnet(t, small), contextOf("post", 1)
	for _, chunk = range []int{chunk, 3} {
		digest := m.Digest()
		for _, p := range append(provedPosts(m, 8), otherPosts(m)...) {
			fields := p.make(context)
			must(p.check(context, fields, false))
			digest = digest.With(p.name, bytes.Join(fields, nil))
		}
		if got := fmt.Sprintf("%x", digest); got != "9f70b8d790d7e82810c676863886bf092a5edca68d690da246d2493fb5682b2f" {
			t.Fatalf("in chunks of %d the posts have the digest %s", chunk, got)
		}
	}
}
