package proof

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// A List is a list of ciphertexts of one width. Its value never changes, and
// it is safe for concurrent use. It rests as its encoding. Work on it leaves
// its points decoded, at twice that size again, until [List.Forget].
type List struct {
	data  []byte
	parts []*column // C[0], C[1], … of every row
}

func newList(data []byte, width int) *List { return &List{data, columnsOf(data, width+1)} }

// CiphertextSize returns the length of one ciphertext.
func CiphertextSize(width int) int { return (width + 1) * size }

// Restore reverses [List.Bytes]. It keeps data, and trusts it to hold points.
func Restore(data []byte, width int) (*List, error) {
	if width < 1 || len(data)%CiphertextSize(width) != 0 {
		return nil, fmt.Errorf("%d bytes are no list of ciphertexts of width %d", len(data), width)
	}
	return newList(data, width), nil
}

// ListOf returns the list of the ciphertexts of n rows that [Keys.CheckRows] accepted.
func ListOf(width, n int, ciphertext func(i int) []byte) *List {
	l := newList(make([]byte, n*CiphertextSize(width)), width)
	for i := range n {
		parts := ciphertext(i)
		for p, part := range l.parts {
			copy(part.data[i*size:], parts[p*size:][:size])
		}
	}
	return l
}

// Numbers returns the plain ciphertexts of g¹, …, gⁿ.
func Numbers(n int) *List { return plain(n, n+1, func(i int) int { return i + 1 }) }

// Labels returns the plain ciphertext of g^class for each class. It keeps classes.
func Labels(classes []uint16) *List {
	bound := 0
	for _, class := range classes {
		bound = max(bound, int(class)+1)
	}
	return plain(len(classes), bound, func(i int) int { return int(classes[i]) })
}

// plain returns the list of (1, g^logarithm(i)), for logarithms below bound.
func plain(n, bound int, logarithm func(i int) int) *List {
	table, encodings := ristretto.EncodeSquares(powersOf(expG(half), bound))
	l := newList(make([]byte, n*CiphertextSize(1)), 1)
	ones, values := l.parts[0], l.parts[1]
	ones.logarithm, ones.decoded = func(int) int { return 0 }, make([]point, n)
	values.logarithm, values.decoded = logarithm, make([]point, n)
	for i := range n {
		values.decoded[i] = table[logarithm(i)]
		copy(values.data[i*size:], encodings[logarithm(i)*size:][:size])
	}
	return l
}

// Len returns the number of rows.
func (l *List) Len() int { return l.parts[0].len() }

// Width returns the number of pieces in each ciphertext.
func (l *List) Width() int { return len(l.parts) - 1 }

// Bytes returns the encoding, which the caller must not change: C[0] of every
// row, then C[1] of every row, and so on.
func (l *List) Bytes() []byte { return l.data }

// Forget frees the decoded points of a list that is being put away.
func (l *List) Forget() {
	for _, part := range l.parts {
		part.forget()
	}
}

// Pick returns the list of the given rows. It decodes nothing.
func (l *List) Pick(rows []int) *List {
	if len(rows) == l.Len() && inOrder(rows) {
		return newList(l.data, l.Width()) // encodings never change, so they can be shared
	}
	picked := newList(make([]byte, len(rows)*CiphertextSize(l.Width())), l.Width())
	for p, part := range l.parts {
		for j, i := range rows {
			copy(picked.parts[p].data[j*size:], part.data[i*size:][:size])
		}
	}
	return picked
}

func inOrder(rows []int) bool {
	for j, i := range rows {
		if i != j {
			return false
		}
	}
	return true
}

// Product returns a list of one row, the product of all.
func (l *List) Product() *List {
	products := make([]point, len(l.parts))
	for p, part := range l.parts {
		inChunks(l.Len(), func(lo, hi int) {
			products[p] = ristretto.Product(products[p], ristretto.Product(part.slice(lo, hi)...))
		})
	}
	return newList(ristretto.EncodePoints(products...), l.Width())
}

// detach copies the encoding out of a post's body, so that the body can be freed.
func (l *List) detach() {
	l.data = slices.Clone(l.data)
	for p, part := range l.parts {
		part.data = l.data[p*len(part.data):][:len(part.data)]
	}
}
