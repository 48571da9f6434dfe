// Package bbs makes BBS+ quasi-signatures: signatures on Pedersen commitments
// γ = g^v·h^r, by a signer who cannot open them. Whoever can open γ then holds
// the BBS+ signature (S, c, r + r̂) on v. Start with [NewMessages]. The
// arithmetic is variable-time.
package bbs

import (
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/internal/quasi"
	"github.com/tracemix/tmix/crypto/oracle"
)

// Messages are commitments made ready for signing.
type Messages struct {
	C, RHat []curve.Scalar // each row's public scalars c and r̂
	Bases   []curve.Point  // B = f·γ·h^r̂
}

// NewMessages hashes each row's c and r̂ from its number and the digest, which
// must cover all the commitments.
func NewMessages(digest oracle.Transcript, commitments []curve.Point) Messages {
	n := len(commitments)
	m := Messages{C: digest.Stream("c").Scalars(n), RHat: digest.Stream("r hat").Scalars(n)}
	f := slices.Repeat([]curve.Point{curve.F().Point()}, n)
	m.Bases = curve.Mul(curve.Mul(f, commitments), curve.H().ExpEach(m.RHat))
	return m
}

// Sign returns S = B^(1/(x + c)) for each row i, under secrets[classes[i]],
// which must exist. The public keys are those of package bb.
func Sign(secrets []curve.Scalar, classes []uint16, m Messages) []curve.Point {
	return curve.ExpEach(m.Bases, quasi.Exponents(secrets, classes, m.C))
}

// Verify checks all signatures at once, with a pairing for each class.
func Verify(keys []curve.Point2, classes []uint16, m Messages, signatures []curve.Point) error {
	if len(m.Bases) != len(m.C) {
		return errors.New("each row needs one base")
	}
	return quasi.Verify(keys, classes, m.C, signatures, func(weights []curve.Scalar) curve.Point {
		return curve.MultiExp(m.Bases, weights)
	})
}
