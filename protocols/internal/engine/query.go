package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A Proof is a way to answer a query.
type Proof string

const (
	// BySignature is the paper's way. It convinces only the querier.
	BySignature Proof = "signature"
	// ByLabel is cheaper, and its answer can be revealed for anyone to check.
	ByLabel Proof = "label"
	// ByCount is a label proof that tells only how many partners are in class 1.
	ByCount Proof = "count"
)

// A Request is a query, and the way to answer it.
type Request struct {
	policy.Query
	Proof Proof
	// By names the columns whose values make the classes, if any do. It lets
	// the querier put names to a late answer. Nobody else reads it.
	By []string
}

// NeedsPreparation reports whether the answer builds on the [Preparation].
func (r Request) NeedsPreparation() bool { return r.Kind == policy.TraceOut && r.Proof == BySignature }

// Proofs returns the ways in which this mixnet answers, the default first.
func (m *Machine) Proofs() []Proof { return slices.Clone(m.rules.Proofs) }

func (m *Machine) checkRequest(r Request) error {
	if err := r.Check(len(m.InputRows)); err != nil {
		return err
	}
	switch {
	case r.Proof != BySignature && r.Proof != ByLabel && r.Proof != ByCount:
		return errors.New("the proof must be signature, label or count")
	case !slices.Contains(m.rules.Proofs, r.Proof):
		return fmt.Errorf("this mixnet has no proof by %s", r.Proof)
	case r.Proof == ByCount && ClassCount(r) != 2:
		return errors.New("a count needs exactly two classes")
	case len(r.By) > MaxByColumns || slices.ContainsFunc(r.By, func(name string) bool { return len(name) > MaxTextBytes }):
		return fmt.Errorf("rows can be grouped by at most %d columns, with names of at most %d bytes", MaxByColumns, MaxTextBytes)
	}
	return nil
}

// ClassCount returns the number of a request's classes.
func ClassCount(r Request) int { return int(slices.Max(r.Classes)) + 1 }

// RequestFields returns the request as it is posted.
func RequestFields(r Request) [][]byte {
	var by [][]byte
	for _, column := range r.By {
		by = append(by, []byte(column))
	}
	return [][]byte{{byte(r.Kind)}, []byte(r.Proof), EncodeNumbers(4, r.Asked...), EncodeNumbers(2, r.Classes...), wire.EncodeFields(by)}
}

// QueryContext returns what a query's keys derive from, and its proof is bound to.
// So a querier that was interrupted needs only its seed to read the answer.
func (m *Machine) QueryContext(slot wire.Slot, basis wire.Hash, r Request) oracle.Transcript {
	context := m.Context(QueryPosts, StepAsk, slot.Author, m.mix.Digest).WithNumber("counter", slot.Counter).With("basis", basis[:])
	for _, field := range RequestFields(r) {
		context = context.With("request", field)
	}
	return context
}

// Ask returns the post of a query; the post's id is the query's. It leaves the
// policy to [Machine.Judge], and to the servers.
func (p *Party) Ask(r Request) (wire.Draft, error) {
	if !p.m.mixed() {
		return wire.Draft{}, errors.New("nothing can be traced before the mix is done")
	}
	if err := p.m.checkRequest(r); err != nil {
		return wire.Draft{}, err
	}
	return p.PostQuery(r)
}

// PostQuery is [Party.Ask] for a request that is taken as it comes.
func (p *Party) PostQuery(r Request) (wire.Draft, error) {
	slot := p.m.freeSlot(wire.Slot{Author: p.Name, Instance: QueryPosts, Step: StepAsk})
	context := p.m.QueryContext(slot, p.m.running, r)
	keys, err := p.m.scheme.QueryKeys(Turn{Context: context, Party: p, Seed: p.Seed.For(context)}, r)
	return wire.Draft{Slot: slot, Basis: p.m.running, Body: wire.EncodeFields(append(RequestFields(r), keys...))}, err
}

func (m *Machine) readRequest(in *Body) (Request, error) {
	kind := in.Bytes("kind", 1)
	r := Request{Proof: Proof(in.Next("proof kind"))}
	r.Asked = in.Numbers("asked rows", 4)
	for _, class := range in.Numbers("classes", 2) {
		r.Classes = append(r.Classes, uint16(class))
	}
	by, err := wire.DecodeFields(in.Next("columns"))
	if in.FailIn("columns", err); in.Err != nil {
		return Request{}, in.Err
	}
	for _, column := range by {
		r.By = append(r.By, string(column))
	}
	r.Kind = policy.Kind(kind[0])
	if err := m.checkRequest(r); err != nil {
		return Request{}, fmt.Errorf("malformed query: %w", err)
	}
	return r, nil
}

// ReadQuery checks the body of a query's post, and fills in q.
func (m *Machine) ReadQuery(q *Query, post *wire.Post, in *Body) (err error) {
	if q.Request, err = m.readRequest(in); err != nil {
		return err
	}
	q.Context = m.QueryContext(post.Slot, post.Basis, q.Request)
	q.Trace = m.scheme.NewTrace(q)
	return q.Trace.ReadKeys(in)
}
