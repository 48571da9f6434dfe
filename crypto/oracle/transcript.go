// Package oracle is the random oracle behind every challenge, weight and
// secret. Start with [Transcript] for public values and [Seed] for secret
// ones; both expand into a [Stream]. docs/spec/paper-proofs.md fixes the bytes.
package oracle

import (
	"crypto/sha256"
	"encoding/binary"
)

// A Transcript is the digest of a sequence of labelled values. It is a plain
// value, so extending one leaves the original as it was.
type Transcript [32]byte

// New starts a transcript for one purpose.
func New(purpose string) Transcript {
	return Transcript{}.WithText("tmix/1", purpose)
}

// With returns t extended by one value. Both lengths are hashed, so no two
// sequences of values run together.
func (t Transcript) With(label string, value []byte) Transcript {
	head := make([]byte, 0, 128)
	head = append(head, t[:]...)
	head = binary.BigEndian.AppendUint64(head, uint64(len(label)))
	head = append(head, label...)
	head = binary.BigEndian.AppendUint64(head, uint64(len(value)))
	h := sha256.New()
	h.Write(head)
	h.Write(value)
	return Transcript(h.Sum(head[:0]))
}

// WithText is [Transcript.With] for text.
func (t Transcript) WithText(label, text string) Transcript {
	return t.With(label, []byte(text))
}

// WithNumber is [Transcript.With] for a number, as eight big-endian bytes.
func (t Transcript) WithNumber(label string, number uint64) Transcript {
	return t.With(label, binary.BigEndian.AppendUint64(nil, number))
}

// Stream expands t. Streams with different labels are independent.
func (t Transcript) Stream(label string) *Stream {
	return newStream(t.WithText("stream", label))
}
