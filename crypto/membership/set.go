package membership

import (
	"errors"
	"slices"
	"strings"

	bls12381 "github.com/consensys/gnark-crypto/ecc/bls12-381"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

// ErrNotMember is a prover's refusal to prove what is false.
var ErrNotMember = errors.New("not a member of the set")

var (
	errEmptySet    = errors.New("the set has no members")
	errZeroOpening = errors.New("the opening is empty")
)

// A signedSet is what both kinds of set have in common.
type signedSet struct {
	rows       map[string]int // by a member's encoding
	key        curve.Point2
	digest     oracle.Transcript // of the key and the members
	signatures []curve.Point     // by row
}

// A roster is a set's encoded members, in order and without repeats, so that
// two parties need not list them alike.
type roster []string

func newRoster(members []string) (roster, error) {
	if len(members) == 0 {
		return nil, errEmptySet
	}
	slices.Sort(members)
	return slices.Compact(members), nil
}

func (r roster) bytes() []byte { return []byte(strings.Join(r, "")) }

// classes puts every member under the one key.
func (r roster) classes() []uint16 { return make([]uint16, len(r)) }

func (r roster) under(f format, key curve.Point2) signedSet {
	s := signedSet{rows: make(map[string]int, len(r)), key: key}
	for row, member := range r {
		s.rows[member] = row
	}
	s.digest = oracle.New("membership set").WithNumber("kind", uint64(f.kind))
	s.digest = s.digest.With("key", curve.EncodePoints2(key)).With("members", r.bytes())
	return s
}

// underFreshKey returns a set with no signatures yet, and the key to make them.
// A key signs one set only, or members of one could be proved for another.
func (r roster) underFreshKey(f format) (signedSet, []curve.Scalar) {
	secret := oracle.NewSeed().Stream("signing key").Scalars(1)
	return r.under(f, bb.PublicKeys(secret)[0]), secret
}

// parse decodes a set of these members. The caller checks its signatures.
func (r roster) parse(f format, data []byte) (signedSet, error) {
	body, err := f.body(data, curve.Point2Size+len(r)*curve.PointSize)
	if err != nil {
		return signedSet{}, err
	}
	keys, err := curve.ParsePoints2(body[:curve.Point2Size])
	if err != nil {
		return signedSet{}, f.errorf("key: %w", err)
	}
	if keys[0].IsInfinity() {
		return signedSet{}, f.errorf("its key is the identity")
	}
	s := r.under(f, keys[0])
	if s.signatures, err = curve.ParsePoints(body[curve.Point2Size:]); err != nil {
		return signedSet{}, f.errorf("signatures: %w", err)
	}
	return s, nil
}

func (s *signedSet) encode(f format) []byte {
	return f.encode(curve.EncodePoints2(s.key), curve.EncodePoints(s.signatures...))
}

func (s *signedSet) bind(context []byte) oracle.Transcript {
	return oracle.New("membership proof").With("set", s.digest[:]).With("context", context)
}

// splitProof returns a proof's n points and its Σ-proof of the given size. It
// checks that the first two points are A ≠ 1 and Ā = A^x.
func (s *signedSet) splitProof(f format, proof []byte, n, size int) ([]curve.Point, []byte, error) {
	if len(s.rows) == 0 { // The zero set's key is 0, which everyone knows.
		return nil, nil, errEmptySet
	}
	body, err := f.body(proof, n*curve.PointSize+size)
	if err != nil {
		return nil, nil, err
	}
	points, err := curve.ParsePoints(body[:n*curve.PointSize])
	if err != nil {
		return nil, nil, f.errorf("%w", err)
	}
	a, aBar := points[0], points[1]
	if a.IsInfinity() {
		return nil, nil, f.errorf("the blinded signature is the identity")
	}
	holds, err := bls12381.PairingCheck([]curve.Point{a, *aBar.Neg(&aBar)}, []curve.Point2{s.key, curve.G2()})
	if err != nil || !holds {
		return nil, nil, f.errorf("the blinded signature is not under the set's key")
	}
	return points, body[n*curve.PointSize:], nil
}

func exp(p curve.Point, s curve.Scalar) curve.Point { return curve.ExpAll([]curve.Point{p}, s)[0] }

// quotient returns p^b / a^c, the form in which a prover computes Ā.
func quotient(p curve.Point, b curve.Scalar, a curve.Point, c curve.Scalar) curve.Point {
	return curve.MultiExp([]curve.Point{p, a}, []curve.Scalar{b, *c.Neg(&c)})
}
