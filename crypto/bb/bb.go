// Package bb makes Boneh–Boyen signatures σ = g^(1/(x + v)) on whole lists,
// each row under the key of its class. Start with [Sign]. The arithmetic is
// variable-time.
package bb

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/internal/quasi"
)

// PublicKeys returns ĝ^x for each secret key x. Package bbs has the same keys.
func PublicKeys(secrets []curve.Scalar) []curve.Point2 { return quasi.PublicKeys(secrets) }

// Sign signs messages[i] under secrets[classes[i]], which must exist.
func Sign(secrets []curve.Scalar, classes []uint16, messages []curve.Scalar) []curve.Point {
	return curve.G().ExpEach(quasi.Exponents(secrets, classes, messages))
}

// Verify checks all signatures at once, with a pairing for each class.
func Verify(keys []curve.Point2, classes []uint16, messages []curve.Scalar, signatures []curve.Point) error {
	return quasi.Verify(keys, classes, messages, signatures, func(weights []curve.Scalar) curve.Point {
		var sum curve.Scalar
		for i := range weights {
			sum.Add(&sum, &weights[i])
		}
		return curve.G().Exp(sum)
	})
}
