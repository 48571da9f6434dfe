package paper

import (
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
)

// A query is what the three ways to answer share: the querier's keys, and the
// deliveries under them.
type query struct {
	*engine.Query
	m         *scheme
	keys      queryKeys
	protocol  protocol
	delivered elgamal.List // the product of the deliveries so far, under Y
}

// A protocol is one way to answer.
type protocol interface {
	steps() []*engine.Step
	// state codes what the steps recorded, and says whether signatures are still to come.
	state(c coder) (unsigned bool)
	// decode reads the answer from the decrypted product of all deliveries.
	decode(plain []curve.Point, classKeys []curve.Scalar) (*engine.Answer, error)
}

func (m *scheme) NewTrace(asked *engine.Query) engine.Trace {
	q := &query{Query: asked, m: m}
	switch {
	case q.Proof != engine.BySignature:
		q.protocol = &labelling{q: q}
	case q.Kind == policy.TraceIn:
		q.protocol = newTraceIn(q)
	default:
		q.protocol = newTraceOut(q)
	}
	return q
}

func (q *query) Steps() []*engine.Step { return q.protocol.steps() }

// signStep returns the step with which a querier begins a proof by signature.
func (q *query) signStep(sign func(classKeys []curve.Scalar) []curve.Point, check func(turn, body) error) *engine.Step {
	s := q.m.step(stepSign, func(t turn) ([][]byte, error) {
		secrets, err := q.secrets(t.party.Seed.For(q.Context))
		if err != nil {
			return nil, err
		}
		return [][]byte{curve.EncodePoints(sign(secrets.classes)...)}, nil
	}, check, nil)
	s.Authors, s.Prepared = []string{q.Report.Querier}, q.NeedsPreparation()
	return s
}

// queryKeys are Y and the X_ℓ; querySecrets are their logarithms.
type queryKeys struct {
	answer  curve.Point
	classes []curve.Point2
}

type querySecrets struct {
	answer  curve.Scalar
	classes []curve.Scalar
}

// classKeys returns how many keys X_ℓ a query has.
func classKeys(r engine.Request) int {
	if r.Proof != engine.BySignature {
		return 0
	}
	return engine.ClassCount(r)
}

func drawQuerySecrets(seed oracle.Seed, r engine.Request) querySecrets {
	stream := seed.Stream("query keys")
	return querySecrets{stream.Scalar(), stream.Scalars(classKeys(r))}
}

// secrets draws the querier's secrets again.
func (q *query) secrets(seed oracle.Seed) (querySecrets, error) {
	secrets := drawQuerySecrets(seed, q.Request)
	if curve.G().Exp(secrets.answer) != q.keys.answer {
		return querySecrets{}, q.ErrOtherSeed()
	}
	return secrets, nil
}

func queryRelation(t turn, keys queryKeys, secrets querySecrets) *sigma.Relation {
	r := t.relation("query keys")
	y, x := r.Scalar("y", secrets.answer), r.Column("x", len(keys.classes), secrets.classes)
	r.Equal("answer key", keys.answer, sigma.Pow(curve.G(), y))
	r.KeysInG2("class keys", keys.classes, x)
	return r
}

func (m *scheme) QueryKeys(asking engine.Turn, r engine.Request) ([][]byte, error) {
	t, secrets := m.turn(asking), drawQuerySecrets(asking.Seed, r)
	keys := queryKeys{curve.G().Exp(secrets.answer), bb.PublicKeys(secrets.classes)}
	return t.prove(queryRelation(t, keys, secrets), curve.EncodePoints(keys.answer), curve.EncodePoints2(keys.classes...))
}

func (q *query) ReadKeys(in *engine.Body) (err error) {
	q.keys.answer = body{in}.point("answer key")
	q.keys.classes, err = curve.ParsePoints2(in.Bytes("class keys", classKeys(q.Request)*curve.Point2Size))
	in.FailIn("class keys", err)
	if in.Err == nil && (isIdentity(q.keys.answer) || slices.Contains(q.keys.classes, curve.Point2{})) {
		return errors.New("a key is the identity")
	}
	return in.Verify("query key proof", func(proof []byte) error {
		return queryRelation(turn{context: q.Context}, q.keys, querySecrets{}).Verify(proof)
	})
}
