package proof

import (
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// An AnswerKey is a query's Y, to which its answer is delivered.
type AnswerKey struct{ y *column }

// An AnswerSecret is the y of an [AnswerKey].
type AnswerSecret struct {
	y func() scalar // a function, which fmt cannot look into
}

var (
	askShape    = shape{{"Y", 1}}.proved(1, 1)
	revealShape = shape{{"key", 1}}
)

// AskSize returns the length of the fields that [Ask] makes, all together.
func AskSize() int { return askShape.size() }

// RevealSize returns the length of the field that [Reveal] makes.
func RevealSize() int { return revealShape.size() }

func answerSecret(seed oracle.Seed) scalar { return uniform(seed, "threshold answer key", 1)[0] }

// Ask makes a query's three fields: Y and its proof. y derives from the seed
// alone, so here the seed must serve this one query.
func Ask(context oracle.Transcript, seed oracle.Seed) [][]byte {
	y := answerSecret(seed)
	key := AnswerKey{columnOf(expG(y))}
	return key.relation(context).prove(seed, []scalar{y}, key.y.data)
}

func (a *AnswerKey) relation(context oracle.Transcript) *relation {
	r := &relation{statement: context.WithText("proof", "answer key").With("Y", a.y.data)}
	r.logarithm("answer key", a.y.at(0), 0)
	return r
}

// CheckAsk checks the fields that [Ask] made.
func CheckAsk(context oracle.Transcript, fields [][]byte, trusted bool) (*AnswerKey, error) {
	in, err := askShape.read(fields)
	if err != nil {
		return nil, err
	}
	key := &AnswerKey{in.column()}
	if hasIdentity(key.y.data) {
		return nil, errors.New("the answer key is the identity")
	}
	if !trusted {
		if err := in.verify(key.relation(context)); err != nil {
			return nil, err
		}
	}
	key.y.detach()
	return key, nil
}

// Bytes returns Y's encoding, which the caller must not change.
func (a *AnswerKey) Bytes() []byte { return a.y.data }

// Reveal makes the post of y, from the seed that [Ask] was given.
func Reveal(seed oracle.Seed) [][]byte { return [][]byte{ristretto.EncodeScalars(answerSecret(seed))} }

// CheckReveal checks a post of y.
func (a *AnswerKey) CheckReveal(fields [][]byte) (AnswerSecret, error) {
	in, err := revealShape.read(fields)
	if err != nil {
		return AnswerSecret{}, err
	}
	y, err := in.scalars()
	if err != nil {
		return AnswerSecret{}, err
	}
	if !expG(y[0]).Equal(a.y.points()[0]) {
		return AnswerSecret{}, errors.New("wrong key: it is not the secret of the query's answer key")
	}
	return AnswerSecret{func() scalar { return y[0] }}, nil
}

// Secret returns the querier's own y, if seed is the one that [Ask] was given.
func (a *AnswerKey) Secret(seed oracle.Seed) (AnswerSecret, error) {
	return a.CheckReveal(Reveal(seed))
}

// Read returns the number under each label, given deliveries by t different
// servers: a class, or for a product of labels a count. It fails unless each is below bound.
func (k *Keys) Read(secret AnswerSecret, labels *List, deliveries []*Delivery, bound int) ([]int, error) {
	from := make([]contribution, len(deliveries))
	for i, d := range deliveries {
		from[i] = d.contribution
	}
	table, numbers := newLogarithms(bound), make([]int, 0, labels.Len())
	inChunks(labels.Len(), func(lo, hi int) {
		masks := ristretto.Div(k.interpolate(from, 1, lo, hi), ristretto.ExpAll(k.interpolate(from, 0, lo, hi), secret.y())[0])
		numbers = table.find(numbers, ristretto.Div(labels.parts[1].slice(lo, hi), masks))
	})
	if slices.Contains(numbers, -1) {
		return nil, errors.New("no class fits a delivered label")
	}
	return numbers, nil
}
