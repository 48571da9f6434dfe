// Package elgamal is threshold ElGamal in 𝔾, on whole lists at once. Start
// with [Encrypt].
//
// The key is the product of the holders' keys g^a_k, so there is no dealer,
// and all of them must give a [List.Share] to decrypt. The arithmetic is
// variable-time.
package elgamal

import (
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
)

// A List holds the two halves of some ciphertexts: row i is (l[0][i], l[1][i]).
// Methods return new lists, and take arguments with one entry for each row.
type List [2][]curve.Point

// Plain returns the ciphertexts (1, M), which hide nothing under any key.
func Plain(messages []curve.Point) List {
	return List{make([]curve.Point, len(messages)), messages}
}

// Encrypt returns (g^t, key^t·M) for each message M and its randomness t.
func Encrypt(key *curve.Base, messages []curve.Point, t []curve.Scalar) List {
	return List{curve.G().ExpEach(t), curve.Mul(key.ExpEach(t), messages)}
}

// Len returns the number of ciphertexts.
func (l List) Len() int { return len(l[0]) }

// Bytes returns all first halves, then all second halves.
func (l List) Bytes() []byte { return curve.EncodePoints(slices.Concat(l[0], l[1])...) }

// Rerandomise multiplies each ciphertext by an encryption of 1.
func (l List) Rerandomise(key *curve.Base, t []curve.Scalar) List {
	return l.Mul(List{curve.G().ExpEach(t), key.ExpEach(t)})
}

// Mul multiplies the messages of two lists, row by row.
func (l List) Mul(other List) List {
	return List{curve.Mul(l[0], other[0]), curve.Mul(l[1], other[1])}
}

// Exp raises each message to its own exponent.
func (l List) Exp(exponents []curve.Scalar) List {
	return List{curve.ExpEach(l[0], exponents), curve.ExpEach(l[1], exponents)}
}

// Product returns one ciphertext, of the product of all messages.
func (l List) Product() List {
	return List{{curve.Product(l[0])}, {curve.Product(l[1])}}
}

// Pick returns the given rows, in the given order.
func (l List) Pick(rows []int) List {
	picked := List{make([]curve.Point, len(rows)), make([]curve.Point, len(rows))}
	for i, row := range rows {
		picked[0][i], picked[1][i] = l[0][row], l[1][row]
	}
	return picked
}

// Share returns one holder's decryption share C[0]^secret of each ciphertext.
func (l List) Share(secret curve.Scalar) []curve.Point { return curve.ExpAll(l[0], secret) }

// Open returns the messages, given the product of all holders' shares.
func (l List) Open(shares []curve.Point) []curve.Point { return curve.Div(l[1], shares) }

// Decrypt returns the messages under a key that has one holder.
func (l List) Decrypt(secret curve.Scalar) []curve.Point { return l.Open(l.Share(secret)) }
