package membership

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/testkit"
)

// outsideSubgroup is the point (0, 2), which is on the curve and has order 3.
// Multiplied into a signature, such a point would survive blinding as a tag.
var outsideSubgroup = with(make([]byte, curve.PointSize), curve.PointSize-1, 2)

func TestForgedProofs(t *testing.T) {
	w := newWorld(3)
	members, outsider := w.pick(0, 1), w.openings[2].secret()
	signed, other := testkit.Must(SignValues(members.values)), testkit.Must(SignValues(w.values))
	ownSignature := other.set.signatures[other.set.rows[string(curve.EncodeScalars(outsider.v))]]
	var identity curve.Point
	forge := func(a, aBar curve.Point, b curve.Scalar) []byte {
		r := signed.relation(session, outsider.commitment(), a, aBar, outsider, b)
		return proofFormat.encode(curve.EncodePoints(a, aBar), mustProve(r, oracle.NewSeed()))
	}
	pair := testkit.Must(curve.ParsePoints(testkit.Must(signed.Prove(session, w.openings[0]))[headerSize:][:2*curve.PointSize]))

	for _, c := range []struct {
		name, reason string
		proof        []byte
	}{
		{"a member's signature", "not under the set's key", signed.prove(session, outsider, signed.set.signatures[0])},
		{"a signature from another set", "not under the set's key", signed.prove(session, outsider, ownSignature)},
		{"a member's A and Ā", `"signature" does not hold`, forge(pair[0], pair[1], outsider.r)},
		// With b = 0, the pairing and both equations hold.
		{"no signature", "is the identity", forge(identity, identity, curve.Scalar{})},
	} {
		testkit.Refused(t, c.name, signed.Verify(session, w.commitments[2], c.proof), c.reason)
	}
}

func TestForgedReverseProofs(t *testing.T) {
	w := newWorld(3)
	signed, outsider := testkit.Must(SignCommitments(w.commitments[:2])), w.openings[2].secret()
	var identity curve.Point
	forge := func(a, aBar curve.Point) []byte {
		base := curve.Product([]curve.Point{curve.F().Point(), outsider.commitment()})
		witness := reverseWitness{s: outsider.r}
		witness.overD.SetOne()
		r := signed.relation(session, outsider.v, a, aBar, base, witness)
		return reverseProofFormat.encode(curve.EncodePoints(a, aBar, base), mustProve(r, oracle.NewSeed()))
	}
	pair := testkit.Must(curve.ParsePoints(testkit.Must(signed.Prove(session, w.openings[0]))[headerSize:][:2*curve.PointSize]))

	for _, c := range []struct {
		name, reason string
		proof        []byte
	}{
		{"a member's signature", `"value" does not hold`, signed.prove(session, outsider, 0)},
		{"a member's A and Ā", `"signature" does not hold`, forge(pair[0], pair[1])},
		// With b = c = 0, both equations hold.
		{"a made-up signature", "not under the set's key", forge(curve.G().Point(), identity)},
		{"no signature", "is the identity", forge(identity, identity)},
	} {
		testkit.Refused(t, c.name, signed.Verify(session, w.values[2], c.proof), c.reason)
	}
}

func TestChangedProofs(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		w := newWorld(2)
		signed := testkit.Must(s.sign(w))
		proof := testkit.Must(signed.Prove(session, w.openings[0]))
		check := func(what string, changed []byte, reason string) {
			t.Helper()
			testkit.Refused(t, what, s.verify(signed, session, w, 0, changed), reason)
		}
		offset := headerSize
		for i := range s.points + 2 {
			reason := "does not hold"
			if i < 2 {
				reason = "not under the set's key"
			}
			check(fmt.Sprint("point ", i), with(proof, offset, curve.EncodePoints(curve.G().Point())...), reason)
			if i < s.points {
				check(fmt.Sprint("point ", i), with(proof, offset, outsideSubgroup...), "outside the subgroup")
			}
			offset += curve.PointSize
		}
		for end := offset + curve.ScalarSize - 1; end < len(proof); end += curve.ScalarSize {
			check(fmt.Sprint("byte ", end), with(proof, end, proof[end]^1), "does not hold")
		}
		check("empty", nil, "cut short")
		check("short", proof[:100], "it has 100 bytes")
		check("long", append(bytes.Clone(proof), 0), fmt.Sprint("not ", len(proof)))
		check("version", with(proof, 0, 2), "version 2")
		check("a set", signed.Bytes(), "another kind")
	})
}

func TestVerifierWhoSignsBadly(t *testing.T) {
	eachScheme(t, func(t *testing.T, s scheme) {
		w := newWorld(4)
		members := w.pick(0, 1, 2)
		data, other := testkit.Must(s.sign(members)).Bytes(), testkit.Must(s.sign(members)).Bytes()
		check := func(what string, changed []byte, reason string) {
			t.Helper()
			_, err := s.parse(changed, members)
			testkit.Refused(t, what, err, reason)
		}
		const first = headerSize + curve.Point2Size
		for at := first; at < len(data); at += curve.PointSize {
			check("one under another key", with(data, at, other[at:][:curve.PointSize]...), "lacks its signature")
			check("one left blank", with(data, at, curve.EncodePoints(curve.Point{})...), "lacks its signature")
			check("one tagged", with(data, at, outsideSubgroup...), "outside the subgroup")
		}
		signatures := curve.RestorePoints(data[first:])
		check("two swapped", with(data, first, curve.EncodePoints(signatures[1], signatures[0])...), "lacks its signature")
		check("another key", with(data, 0, other[:first]...), "lacks its signature")
		check("no key", with(data, headerSize, curve.EncodePoints2(curve.Point2{})...), "its key is the identity")
		check("a mangled key", with(data, first-1, data[first-1]^1), "key: point 1 is not on the curve")
		check("a member left out", testkit.Must(s.sign(w.pick(0, 1))).Bytes(), "it has 386 bytes, not 482")
		check("a member replaced", testkit.Must(s.sign(w.pick(0, 1, 3))).Bytes(), "lacks its signature")
		check("version", with(data, 0, 0), "version 0")
	})
}

// The signature on γ = f·g^2v·h^2r would be the square of one on v, to which γ
// does not open.
func TestSignerRefusesWhatNobodyCanOpen(t *testing.T) {
	w := newWorld(6)
	o := w.openings[4].secret()
	o.v.Double(&o.v)
	o.r.Double(&o.r)
	point := curve.Product([]curve.Point{curve.F().Point(), o.commitment()})
	w.commitments[4] = Commitment{point, mustProve(openingRelation(point, o), oracle.NewSeed())}
	_, err := SignCommitments(w.commitments)
	testkit.Refused(t, "a power of f", err, `commitment 5 has a bad proof of opening: equation "commitment" does not hold`)
	_, err = SignCommitments([]Commitment{{}})
	testkit.Refused(t, "the zero Commitment", err, "commitment 1 has a bad proof of opening: it has 0 bytes")
}

func TestMalformedCommitmentsAndOpenings(t *testing.T) {
	c, o := Commit(nil)
	_, err := ParseCommitment(with(c.Bytes(), headerSize, outsideSubgroup...))
	testkit.Refused(t, "commitment", err, "bad commitment: point 1 is outside the subgroup")
	_, err = ParseCommitment(o.Bytes())
	testkit.Refused(t, "an opening for a commitment", err, "bad commitment: it is of another kind")
	_, err = ParseOpening(with(o.Bytes(), headerSize, 0xff))
	testkit.Refused(t, "opening", err, "bad opening: scalar 1 is not canonical")
	_, err = ParseOpening(Opening{}.Bytes())
	testkit.Refused(t, "the zero Opening", err, "bad opening: it is cut short")
}
