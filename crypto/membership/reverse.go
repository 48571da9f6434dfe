package membership

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/bbs"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
)

// A CommitmentSet is a set of commitments that a verifier has signed. It holds
// no secret, and is safe for concurrent use.
type CommitmentSet struct {
	set      signedSet
	messages bbs.Messages
}

// SignCommitments signs a set for proofs that one of its commitments opens to
// a given value. Their order and repeats do not matter, and they may have
// different makers. An error names the first whose maker has not proved that it
// can open it, counting from 1.
func SignCommitments(commitments []Commitment) (*CommitmentSet, error) {
	members, err := listCommitments(commitments)
	if err != nil {
		return nil, err
	}
	relations, proofs := make([]*sigma.Relation, len(commitments)), make([][]byte, len(commitments))
	for i, c := range commitments {
		relations[i], proofs[i] = openingRelation(c.point, opening{}), c.proof
	}
	for i, err := range sigma.VerifyEach(relations, proofs) {
		if err != nil {
			return nil, fmt.Errorf("commitment %d has a bad proof of opening: %w", i+1, err)
		}
	}
	set, secret := members.underFreshKey(commitmentSetFormat)
	s := newCommitmentSet(set, members)
	s.set.signatures = bbs.Sign(secret, members.classes(), s.messages)
	return s, nil
}

// ParseCommitmentSet is [ParseValueSet] for the result of [CommitmentSet.Bytes].
func ParseCommitmentSet(data []byte, commitments []Commitment) (*CommitmentSet, error) {
	members, err := listCommitments(commitments)
	if err != nil {
		return nil, err
	}
	set, err := members.parse(commitmentSetFormat, data)
	if err != nil {
		return nil, err
	}
	s := newCommitmentSet(set, members)
	if err := bbs.Verify([]curve.Point2{set.key}, members.classes(), s.messages, set.signatures); err != nil {
		return nil, commitmentSetFormat.errorf("a commitment lacks its signature")
	}
	return s, nil
}

func listCommitments(commitments []Commitment) (roster, error) {
	encoded := make([]string, len(commitments))
	for i, c := range commitments {
		encoded[i] = string(curve.EncodePoints(c.point))
	}
	return newRoster(encoded)
}

func newCommitmentSet(set signedSet, members roster) *CommitmentSet {
	return &CommitmentSet{set, bbs.NewMessages(set.digest, curve.RestorePoints(members.bytes()))}
}

// Bytes returns the key and the signatures, without the commitments.
func (s *CommitmentSet) Bytes() []byte { return s.set.encode(commitmentSetFormat) }

// Prove proves that some commitment in the set opens to the opening's value.
// If the opening's own is not in the set, the error is [ErrNotMember]. The
// prover needs no other opening.
func (s *CommitmentSet) Prove(context []byte, o Opening) ([]byte, error) {
	if o.secret == nil {
		return nil, errZeroOpening
	}
	row, ok := s.set.rows[string(curve.EncodePoints(o.secret().commitment()))]
	if !ok {
		return nil, ErrNotMember
	}
	return s.prove(context, o.secret(), row), nil
}

type reverseWitness struct{ b, c, s, overD curve.Scalar }

func (s *CommitmentSet) prove(context []byte, o opening, row int) []byte {
	seed := oracle.NewSeed()
	blinding := seed.Stream("blinding")
	w, d := reverseWitness{b: blinding.Scalar(), c: s.messages.C[row]}, blinding.Scalar()
	w.s.Add(&o.r, &s.messages.RHat[row])
	w.overD.Inverse(&d)

	base := exp(s.messages.Bases[row], d)
	a := exp(s.set.signatures[row], *new(curve.Scalar).Mul(&w.b, &d))
	aBar := quotient(base, w.b, a, w.c)
	proof := mustProve(s.relation(context, o.v, a, aBar, base, w), seed)
	return reverseProofFormat.encode(curve.EncodePoints(a, aBar, base), proof)
}

// Verify returns nil if proof shows, in this context, that some commitment in
// the set opens to the value.
func (s *CommitmentSet) Verify(context, value, proof []byte) error {
	points, rest, err := s.set.splitProof(reverseProofFormat, proof, 3, sigmaSize(2, 4))
	if err != nil {
		return err
	}
	if err := s.relation(context, hashValue(value), points[0], points[1], points[2], reverseWitness{}).Verify(rest); err != nil {
		return reverseProofFormat.errorf("%w", err)
	}
	return nil
}

// relation declares Ā = D^b·A^−c and f·g^v = D^d′·h^−s, where base is D.
func (s *CommitmentSet) relation(context []byte, v curve.Scalar, a, aBar, base curve.Point, w reverseWitness) *sigma.Relation {
	d := curve.NewBase(base)
	message := curve.Product([]curve.Point{curve.F().Point(), curve.G().Exp(v)})
	r := sigma.New(s.set.bind(context))
	r.Equal("signature", aBar, sigma.Pow(d, r.Scalar("b", w.b)), sigma.Pow(curve.NewBase(a), r.Scalar("c", w.c)).Inverse())
	r.Equal("value", message, sigma.Pow(d, r.Scalar("1/d", w.overD)), sigma.Pow(curve.H(), r.Scalar("s", w.s)).Inverse())
	return r
}
