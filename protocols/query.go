package protocols

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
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

func (r Request) check(rows int) error {
	if err := r.Check(rows); err != nil {
		return err
	}
	switch {
	case r.Proof != BySignature && r.Proof != ByLabel && r.Proof != ByCount:
		return errors.New("the proof must be signature, label or count")
	case r.Proof == ByCount && r.classes() != 2:
		return errors.New("a count needs exactly two classes")
	case len(r.By) > maxByColumns || slices.ContainsFunc(r.By, func(name string) bool { return len(name) > maxTextBytes }):
		return fmt.Errorf("rows can be grouped by at most %d columns, with names of at most %d bytes", maxByColumns, maxTextBytes)
	}
	return nil
}

func (r Request) classes() int { return int(slices.Max(r.Classes)) + 1 }

// classKeys returns how many keys X_ℓ the query has.
func (r Request) classKeys() int {
	if r.Proof != BySignature {
		return 0
	}
	return r.classes()
}

func (r Request) fields() [][]byte {
	var by [][]byte
	for _, column := range r.By {
		by = append(by, []byte(column))
	}
	return [][]byte{{byte(r.Kind)}, []byte(r.Proof), encodeNumbers(4, r.Asked...), encodeNumbers(2, r.Classes...), wire.EncodeFields(by)}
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

// querySecrets derives from the query's own post, so a querier that was
// interrupted needs only its seed to read the answer.
func (p *Party) querySecrets(context oracle.Transcript, r Request) querySecrets {
	stream := p.seed.For(context).Stream("query keys")
	return querySecrets{stream.Scalar(), stream.Scalars(r.classKeys())}
}

func (m *Machine) queryContext(slot wire.Slot, basis wire.Hash, r Request) oracle.Transcript {
	context := m.context(queryPosts, stepAsk, slot.Author, m.mix.digest).WithNumber("counter", slot.Counter).With("basis", basis[:])
	for _, field := range r.fields() {
		context = context.With("request", field)
	}
	return context
}

func queryRelation(t turn, keys queryKeys, secrets querySecrets) *sigma.Relation {
	r := t.relation("query keys")
	y, x := r.Scalar("y", secrets.answer), r.Column("x", len(keys.classes), secrets.classes)
	r.Equal("answer key", keys.answer, sigma.Pow(curve.G(), y))
	r.KeysInG2("class keys", keys.classes, x)
	return r
}

// Ask returns the post of a query; the post's id is the query's. It leaves the
// policy to [Machine.Judge], and to the servers.
func (p *Party) Ask(r Request) (wire.Draft, error) {
	if !p.m.mixed() {
		return wire.Draft{}, errors.New("nothing can be traced before the mix is done")
	}
	if err := r.check(len(p.m.mix.inputs)); err != nil {
		return wire.Draft{}, err
	}
	return p.postQuery(r, p.querySecrets)
}

func (p *Party) postQuery(r Request, draw func(oracle.Transcript, Request) querySecrets) (wire.Draft, error) {
	slot := p.m.freeSlot(wire.Slot{Author: p.name, Instance: queryPosts, Step: stepAsk})
	context := p.m.queryContext(slot, p.m.running, r)
	t, secrets := turn{context: context, seed: p.seed.For(context)}, draw(context, r)
	keys := queryKeys{curve.G().Exp(secrets.answer), bb.PublicKeys(secrets.classes)}
	fields, err := t.prove(queryRelation(t, keys, secrets), append(r.fields(), curve.EncodePoints(keys.answer), curve.EncodePoints2(keys.classes...))...)
	return wire.Draft{Slot: slot, Basis: p.m.running, Body: wire.EncodeFields(fields)}, err
}

func readRequest(in *body, rows int) (Request, error) {
	kind := in.bytes("kind", 1)
	r := Request{Proof: Proof(in.next("proof kind"))}
	r.Asked = in.numbers("asked rows", 4)
	for _, class := range in.numbers("classes", 2) {
		r.Classes = append(r.Classes, uint16(class))
	}
	by, err := wire.DecodeFields(in.next("columns"))
	if in.failIn("columns", err); in.err != nil {
		return Request{}, in.err
	}
	for _, column := range by {
		r.By = append(r.By, string(column))
	}
	r.Kind = policy.Kind(kind[0])
	if err := r.check(rows); err != nil {
		return Request{}, fmt.Errorf("malformed query: %w", err)
	}
	return r, nil
}

func (q *query) read(post *wire.Post, in *body) (err error) {
	if q.Request, err = readRequest(in, len(q.m.mix.inputs)); err != nil {
		return err
	}
	q.context = q.m.queryContext(post.Slot, post.Basis, q.Request)
	q.keys.answer = in.point("answer key")
	q.keys.classes, err = curve.ParsePoints2(in.bytes("class keys", q.classKeys()*curve.Point2Size))
	in.failIn("class keys", err)
	if in.err == nil && (isIdentity(q.keys.answer) || slices.Contains(q.keys.classes, curve.Point2{})) {
		return errors.New("a key is the identity")
	}
	return in.verify("query key proof", func(proof []byte) error {
		return queryRelation(turn{context: q.context}, q.keys, querySecrets{}).Verify(proof)
	})
}
