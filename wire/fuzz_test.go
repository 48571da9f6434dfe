package wire

import (
	"bytes"
	"testing"
)

// fuzzDecoder checks that whatever decode accepts encodes to the same bytes.
func fuzzDecoder[T any](f *testing.F, decode func([]byte) (T, error), encode func(T) []byte, good []byte, others ...[]byte) {
	if _, err := decode(good); err != nil {
		f.Fatal(err)
	}
	for _, seed := range append(others, good, good[:len(good)/2]) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if v, err := decode(data); err == nil && !bytes.Equal(encode(v), data) {
			t.Errorf("%x was accepted, but encodes to %x", data, encode(v))
		}
	})
}

func FuzzUnmarshal(f *testing.F) {
	var bad [][]byte
	for _, digits := range badSamples {
		bad = append(bad, unhex(digits))
	}
	decode := func(data []byte) (*sample, error) {
		s := new(sample)
		return s, Unmarshal(data, s)
	}
	fuzzDecoder(f, decode, func(s *sample) []byte { return must(Marshal(s)) }, unhex(goodSample), bad...)
}

// The library is the encoder here, so the hand-written decoder answers to it.
func FuzzFields(f *testing.F) {
	var bad [][]byte
	for digits := range badFields {
		bad = append(bad, unhex(digits))
	}
	encode := func(fields [][]byte) []byte { return must(Marshal(fields)) }
	fuzzDecoder(f, DecodeFields, encode, EncodeFields([][]byte{nil, noise(24), noise(256)}), bad...)
}

func FuzzIdentity(f *testing.F) {
	fuzzDecoder(f, ParseIdentity, Identity.Encode, signer("ann").Identity().Encode())
}

func FuzzManifest(f *testing.F) {
	fuzzDecoder(f, ParseManifest, (*Manifest).Encode, fixed.Encode())
}

// FuzzTerms signs its input, to reach the checks behind the signature.
func FuzzTerms(f *testing.F) {
	org := signer("org")
	decode := func(terms []byte) (*Manifest, error) {
		content := append(append([]byte{0x82, 0x58, 32}, make([]byte, 32)...), terms...)
		return ParseManifest(formatManifest.encode(content, org.sign(labelManifestSignature, digest(labelManifest, content))))
	}
	fuzzDecoder(f, decode, func(m *Manifest) []byte { return must(Marshal(m.Terms)) }, must(Marshal(testTerms())))
}

func FuzzHeaderMessage(f *testing.F) {
	fuzzDecoder(f, decodeHeaderMessage, (*headerMessage).encode, seal("ann", 0, noise(30)).Message(0), claim("ann", 0, 1<<40))
}

func FuzzChunk(f *testing.F) {
	fuzzDecoder(f, decodeChunk, (*chunk).encode, (&chunk{Hash{1}, Hash{2}, noise(30)}).encode())
}

func FuzzEncryptedRows(f *testing.F) {
	fuzzDecoder(f, ParseEncryptedRows, (*EncryptedRows).Encode, testRows.Encode(), new(EncryptedRows).Encode())
}

// FuzzHistory puts a message in the midst of a post, which must enter all the same.
func FuzzHistory(f *testing.F) {
	post, other := seal("ann", 0, large[:chunkBytes+30]), seal("bob", 0, noise(30))
	messages := post.Messages()
	for _, seed := range [][]byte{messages[0], messages[2], other.Message(0)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		want := []*Sealed{post}
		if bytes.Equal(message, other.Message(0)) {
			want = []*Sealed{other, post}
		}
		posts := feed(NewHistory(fixed, nil), messages[0], messages[1], message, messages[2])
		wantPosts(t, posts, want...)
		if !bytes.Equal(posts[len(posts)-1].Body, large[:chunkBytes+30]) {
			t.Error("the body changed")
		}
	})
}
