package paper

import (
	"bytes"
	"math/big"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/wire"
)

// A tag is a mark outside the group, which honest shuffles would carry along.
func TestTagCheats(t *testing.T) {
	mix, query := mixed.before(stepShuffle, "s1"), tracedIn.before(stepShuffle, "s3")
	runCheats(t, []cheat{
		{name: "an element's sign flipped", at: mix, check: "malformed column 1, half 1: element 1 is the larger of x and -x",
			play: mixing(0, func(_ *cheater, l paillier.List) paillier.List {
				flipSign(l[1].Group(), l[1].Bytes())
				return l
			})},
		{name: "a decryption share's sign flipped", at: mixed.before(stepDecrypt, "s2"), check: "element 1 is the larger of x and -x",
			play: editing(0, func(c *cheater, shares []byte) []byte { return flipSign(c.machine.params.P, shares) })},
		{name: "a multiple of N", at: mix, check: "malformed column 1, half 0: element 1 is a multiple of N",
			play: mixing(0, func(_ *cheater, l paillier.List) paillier.List {
				return paillier.List{timesAt(l[0], 0, l[0].Group().FromInt(l[0].Group().N())), l[1]}
			})},
		{name: "an element above the modulus", at: mix, check: "element 1 is not below the modulus",
			play: editing(0, func(_ *cheater, list []byte) []byte { copy(list, bytes.Repeat([]byte{0xff}, 8)); return list })},

		{name: "a point off the curve", at: query, check: "malformed list: point 1 is not on the curve",
			play: editing(0, func(_ *cheater, list []byte) []byte { list[curve.PointSize-1] ^= 1; return list })},
		{name: "a point with a low-order part", at: query, check: "malformed list: point 5 is outside the subgroup",
			play: shuffling(func(l elgamal.List) elgamal.List {
				l[1][0] = withLowOrder(l[1][0])
				return l
			})},
		{name: "a signature with a low-order part, which the pairing cannot see", at: tracedIn.before(stepSign, "court"),
			check: "malformed signatures: point 1 is outside the subgroup", play: signing(func(_ *cheater, s []curve.Point) { s[0] = withLowOrder(s[0]) })},
		{name: "a low-order part in W", at: mixed.before(stepCommit, "s1"), check: "malformed W: point 2 is outside the subgroup",
			play: committing(func(w []curve.Point) { w[1] = withLowOrder(w[1]) })},
		{name: "a low-order part in a proof", at: query, check: `commitment of equation "weighted W": point 1 is outside the subgroup`,
			play: editing(-1, func(_ *cheater, proof []byte) []byte {
				copy(proof, curve.EncodePoints(withLowOrder(curve.RestorePoints(proof[:curve.PointSize])[0])))
				return proof
			})},
		{name: "a class key off the curve", at: tracedIn.before(stepAsk, "court"), check: "malformed class keys: point 1 is not on the curve",
			play: editing(-2, func(_ *cheater, keys []byte) []byte { keys[curve.Point2Size-1] ^= 1; return keys })},
		{name: "the identity in another spelling", at: query, check: "point 1 is not canonical", play: func(c *cheater) wire.Draft {
			fields := c.honestFields()
			fields[0][0] = curve.EncodePoints(curve.Point{})[0]
			return c.posting(fields, nil)
		}},
	})
}

// flipSign negates, in place, the first element of an encoded list of ℙ.
func flipSign(group *residue.Group, list []byte) []byte {
	first, square := list[:group.Size()], new(big.Int).Mul(group.N(), group.N())
	square.Sub(square, new(big.Int).SetBytes(first)).FillBytes(first)
	return list
}

// withLowOrder adds (0, 2), which is on the curve and has order 3.
func withLowOrder(p curve.Point) curve.Point {
	var low curve.Point
	low.Y.SetUint64(2)
	return *p.Add(&p, &low)
}
