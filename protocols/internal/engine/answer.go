package engine

import (
	"errors"
	"fmt"

	"github.com/tracemix/tmix/wire"
)

// An Answer is what a query tells.
type Answer struct {
	// Classes holds the class of each asked row's partner. A count has none.
	Classes []int `json:"classes,omitempty"`
	// Count is the number of those partners in class 1.
	Count int `json:"count"`
}

// NewAnswer returns the answer that gives these classes.
func NewAnswer(classes []int) *Answer {
	answer := &Answer{Classes: classes}
	for _, class := range classes {
		if class == 1 {
			answer.Count++
		}
	}
	return answer
}

// LabelBound returns a number above all that the query's delivered labels can
// hold: a class each, or in a count, their sum.
func (q *Query) LabelBound() int {
	if q.Proof == ByCount {
		return len(q.Asked) + 1
	}
	return ClassCount(q.Request)
}

// LabelAnswer returns the answer that those labels give.
func (q *Query) LabelAnswer(numbers []int) *Answer {
	if q.Proof == ByCount {
		return &Answer{Count: numbers[0]}
	}
	return NewAnswer(numbers)
}

// ErrNoClassFits is for deliveries that decrypt to no class.
var ErrNoClassFits = errors.New("no class fits the servers' deliveries, so there is no answer for any row")

// ErrOtherSeed returns the error for a seed that did not make the query's keys.
func (q *Query) ErrOtherSeed() error {
	return fmt.Errorf("query %s was asked with another seed", q.Report.ID.Short())
}

// Answer returns the answer to one of the party's own queries, once it is done.
func (p *Party) Answer(id wire.Hash) (*Answer, error) {
	q, err := p.finishedQuery(id)
	if err != nil {
		return nil, err
	}
	return q.Trace.Answer(p.Seed.For(q.Context))
}

func (p *Party) finishedQuery(id wire.Hash) (*Query, error) {
	q := p.m.Query(id.String())
	if q == nil || q.Report.Querier != p.Name {
		return nil, fmt.Errorf("%s has asked no query %s", p.Name, id.Short())
	}
	if q.State != Done {
		return nil, fmt.Errorf("query %s has no answer: it is %s", id.Short(), q.State)
	}
	return q, nil
}

// Reveal returns the post of the key to one of the party's label queries.
func (p *Party) Reveal(id wire.Hash) (wire.Draft, error) {
	q, err := p.finishedQuery(id)
	if err != nil {
		return wire.Draft{}, err
	}
	if q.Proof == BySignature {
		return wire.Draft{}, fmt.Errorf("query %s was answered by signature, which proves nothing to a third party", id.Short())
	}
	key, err := q.Trace.AnswerKey(p.Seed.For(q.Context))
	if err != nil {
		return wire.Draft{}, err
	}
	return p.Draft(q.Name, StepReveal, q.EndedOn, key), nil
}

func (m *Machine) judgeReveal(post *wire.Post, in *Body) (err error) {
	q := m.Query(post.Slot.Instance)
	if q == nil || q.Report.Querier != post.Slot.Author || q.Proof == BySignature || q.State != Done || post.Basis != q.EndedOn {
		return outOfTurn("only its querier reveals an answer, and only a finished one by label")
	}
	m.take(post)
	q.Report.Revealed, err = q.Trace.Reveal(in)
	return err
}
