package oracle

import (
	"crypto/rand"
	"fmt"
	"io"
)

// A Seed is a secret from which others derive. The zero Seed is not usable.
type Seed struct {
	// A function, because fmt prints the unexported fields of an enclosing
	// struct without asking Format, and under %s follows their pointers too.
	key func() Transcript
}

// NewSeed draws a seed from the system's generator.
func NewSeed() Seed {
	var secret [32]byte
	rand.Read(secret[:])
	return SeedFrom(secret)
}

// SeedFrom returns the seed for a stored secret, which must be uniformly random.
func SeedFrom(secret [32]byte) Seed {
	key := New("seed").With("secret", secret[:])
	return Seed{func() Transcript { return key }}
}

// For returns the seed for one context. It tells nothing of s or of the seed
// for another context.
func (s Seed) For(context Transcript) Seed {
	key := s.transcript().With("context", context[:])
	return Seed{func() Transcript { return key }}
}

// Stream expands s. The same label gives the same values again, so each
// purpose needs a label of its own.
func (s Seed) Stream(label string) *Stream { return s.transcript().Stream(label) }

func (s Seed) transcript() Transcript {
	if s.key == nil {
		panic("oracle: use of the zero Seed")
	}
	return s.key()
}

// Format keeps a seed out of logs and errors.
func (Seed) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "[secret]") }
