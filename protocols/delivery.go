package protocols

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/wire"
)

// An Answer is what a query tells.
type Answer struct {
	// Classes holds the class of each asked row's partner. A count has none.
	Classes []int `json:"classes,omitempty"`
	// Count is the number of those partners in class 1.
	Count int `json:"count"`
}

// ErrNoClassFits is the one failure that names no culprit: a server lied about
// its masks in the preparation, or about its share of them later. A label
// proof does without them.
var ErrNoClassFits = errors.New("no class fits the servers' deliveries, so there is no answer for any row")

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

func (q *query) accept(in *body, d delivery, relation func() *sigma.Relation) error {
	if err := in.verify("delivery proof", func(proof []byte) error { return relation().Verify(proof) }); err != nil {
		return err
	}
	multiplyCiphertexts(&q.delivered, d.list)
	return nil
}

// Answer returns the answer to one of the party's own queries, once it is done.
func (p *Party) Answer(id wire.Hash) (*Answer, error) {
	q, secrets, err := p.finishedQuery(id)
	if err != nil {
		return nil, err
	}
	return q.decode(q.delivered.Decrypt(secrets.answer), secrets.classes)
}

func (p *Party) finishedQuery(id wire.Hash) (*query, querySecrets, error) {
	q := p.m.queries.byName[id.String()]
	if q == nil || q.report.Querier != p.name {
		return nil, querySecrets{}, fmt.Errorf("%s has asked no query %s", p.name, id.Short())
	}
	if q.state != Done {
		return nil, querySecrets{}, fmt.Errorf("query %s has no answer: it is %s", id.Short(), q.state)
	}
	secrets, err := p.secretsOf(q)
	return q, secrets, err
}

func (p *Party) secretsOf(q *query) (querySecrets, error) {
	secrets := p.querySecrets(q.context, q.Request)
	if curve.G().Exp(secrets.answer) != q.keys.answer {
		return querySecrets{}, fmt.Errorf("query %s was asked with another seed", q.report.ID.Short())
	}
	return secrets, nil
}

// matchClasses finds for each row the class ℓ with result = signature^x_ℓ.
func (q *query) matchClasses(signatures, results []curve.Point, classKeys []curve.Scalar) (*Answer, error) {
	sizes, likeliest := q.ClassSizes(), make([]int, len(classKeys))
	for class := range likeliest {
		likeliest[class] = class
	}
	slices.SortStableFunc(likeliest, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	matches := curve.Match(signatures, results, pick(classKeys, likeliest))
	if slices.Contains(matches, -1) {
		return nil, ErrNoClassFits
	}
	return newAnswer(pick(likeliest, matches)), nil
}

func newAnswer(classes []int) *Answer {
	answer := &Answer{Classes: classes}
	for _, class := range classes {
		if class == 1 {
			answer.Count++
		}
	}
	return answer
}
