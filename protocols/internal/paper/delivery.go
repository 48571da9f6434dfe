package paper

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// A delivery is what every kind of query ends with: a server's factors of the
// answer, encrypted to the querier.
type delivery struct {
	list       elgamal.List   // EG_Y(factor; t)
	randomness []curve.Scalar // for its maker
}

func (q *query) deliver(t turn, factors []curve.Point) delivery {
	randomness := t.seed.Stream("delivery").Scalars(len(factors))
	return delivery{elgamal.Encrypt(curve.NewBase(q.keys.answer), factors, randomness), randomness}
}

// declare adds both halves of a delivery to a row proof. The terms are its factor.
func (q *query) declare(r *sigma.Relation, d delivery, factor ...sigma.Term) {
	added := r.Folded("t", d.randomness)
	r.Rows("delivery, half 0", d.list[0], sigma.Pow(curve.G(), added))
	r.Rows("delivery, half 1", d.list[1], append(factor, sigma.Pow(curve.NewBase(q.keys.answer), added))...)
}

func (q *query) accept(in body, d delivery, relation func() *sigma.Relation) error {
	if err := in.Verify("delivery proof", func(proof []byte) error { return relation().Verify(proof) }); err != nil {
		return err
	}
	multiplyCiphertexts(&q.delivered, d.list)
	return nil
}

func (q *query) Answer(seed oracle.Seed) (*engine.Answer, error) {
	secrets, err := q.secrets(seed)
	if err != nil {
		return nil, err
	}
	return q.protocol.decode(q.delivered.Decrypt(secrets.answer), secrets.classes)
}

func (q *query) AnswerKey(seed oracle.Seed) ([]byte, error) {
	secrets, err := q.secrets(seed)
	return curve.EncodeScalars(secrets.answer), err
}

func (q *query) Reveal(in *engine.Body) (*engine.Answer, error) {
	y, err := curve.ParseScalars(in.Bytes("key", curve.ScalarSize))
	if in.FailIn("key", err); in.End() != nil {
		return nil, in.Err
	}
	if curve.G().Exp(y[0]) != q.keys.answer {
		return nil, errors.New("wrong key: it is not the secret of the query's answer key")
	}
	return q.protocol.decode(q.delivered.Decrypt(y[0]), nil)
}

// matchClasses finds for each row the class ℓ with result = signature^x_ℓ.
func (q *query) matchClasses(signatures, results []curve.Point, classKeys []curve.Scalar) (*engine.Answer, error) {
	sizes, likeliest := q.ClassSizes(), make([]int, len(classKeys))
	for class := range likeliest {
		likeliest[class] = class
	}
	slices.SortStableFunc(likeliest, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	matches := curve.Match(signatures, results, pick(classKeys, likeliest))
	if slices.Contains(matches, -1) {
		return nil, engine.ErrNoClassFits
	}
	return engine.NewAnswer(pick(likeliest, matches)), nil
}
