package protocols

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// queries is every query posted, and the policy's account of them.
type queries struct {
	all    []*query
	byName map[string]*query
	posted map[string]int // by querier
	ledger *policy.Ledger
}

// A query is one instance of a trace.
type query struct {
	*instance
	Request
	m       *Machine
	report  QueryReport
	context oracle.Transcript // of its post
	keys    queryKeys

	delivered elgamal.List // the product of the deliveries so far, under Y
	// decode reads the answer from the decrypted product of all deliveries.
	decode func(plain []curve.Point, classKeys []curve.Scalar) (*Answer, error)
}

func (m *Machine) judgeQuery(post *wire.Post, in *body) error {
	querier := post.Slot.Author
	if !m.mixed() || m.positions[post.Basis] < m.mix.endedAt {
		return outOfTurn("it does not build on a finished mix")
	}
	if m.queries.posted[querier] == maxQueriesEach {
		return fmt.Errorf("too many queries: the limit for a querier is %d", maxQueriesEach)
	}
	m.take(post)
	q := &query{
		instance: &instance{name: post.ID.String(), digest: m.mix.digest.With("query", post.ID[:])},
		m:        m,
		report:   QueryReport{ID: post.ID, Querier: querier, Position: post.Position},
	}
	m.queries.add(q)
	m.instances[q.name] = q.instance
	if err := q.read(post, in); err != nil {
		q.Request, q.keys = Request{}, queryKeys{}
		return m.fail(q.instance, post, err)
	}
	q.report.Kind, q.report.Proof, q.report.Asked, q.report.Classes = q.Kind.String(), q.Proof, len(q.Asked), q.classes()

	if refusal := m.ledger().Judge(querier, q.Query); refusal != nil {
		q.report.Rule, q.Request, q.keys = refusal.Rule, Request{}, queryKeys{}
		m.end(q.instance, Refused, refusal.Error())
		return nil
	}
	// It is spent whether or not it finishes: the last server could pass the
	// answer on and post nothing. Only a denial comes before every step.
	m.ledger().Spend(post.ID, querier, q.Query)
	q.onEnd = func() {
		if q.state == Denied {
			m.ledger().Release(post.ID)
		}
		if q.state != Done {
			q.delivered, q.decode = elgamal.List{}, nil
		}
	}
	q.steps = append(m.approvals(m.manifest.Policy.Manual), q.protocol()...)
	m.start(q.instance)
	return nil
}

func (q *query) protocol() []*step {
	switch {
	case q.Proof != BySignature:
		return newLabelling(q).steps()
	case q.Kind == policy.TraceIn:
		return newTraceIn(q).steps()
	default:
		return newTraceOut(q).steps()
	}
}

func (qs *queries) add(q *query) {
	if qs.byName == nil {
		qs.byName, qs.posted = map[string]*query{}, map[string]int{}
	}
	qs.all, qs.byName[q.name] = append(qs.all, q), q
	qs.posted[q.report.Querier]++
}

func (m *Machine) ledger() *policy.Ledger {
	if m.queries.ledger == nil {
		x := m.mix
		m.queries.ledger = policy.NewLedger(m.manifest.Policy, policy.Lists{
			Rows:       len(x.inputs),
			Public:     func(name string) []string { return x.publicColumn(slices.Index(m.manifest.Public, name)) },
			Record:     func(name string) []string { return x.recordColumn(slices.Index(m.manifest.Record, name)) },
			Unreadable: func(j int) bool { return x.output(j).Unreadable },
		})
	}
	return m.queries.ledger
}

func (x *mix) publicColumn(column int) []string {
	return parallel.Map(len(x.inputs), func(i int) string { return x.inputs[i].Public[column] })
}

func (x *mix) recordColumn(column int) []string {
	return parallel.Map(len(x.records), func(j int) string { return x.output(j).Record[column] })
}

// Judge says why the servers would refuse a request if it were the next post.
// The policy's reasons are of type [*policy.Refusal].
func (m *Machine) Judge(querier string, r Request) error {
	if !m.mixed() {
		return errors.New("nothing can be traced before the mix is done")
	}
	if err := r.check(len(m.mix.inputs)); err != nil {
		return err
	}
	if m.queries.posted[querier] == maxQueriesEach {
		return &policy.Refusal{Rule: "max_queries", Detail: fmt.Sprintf("no querier may post more than %d queries", maxQueriesEach)}
	}
	if refusal := m.ledger().Judge(querier, r.Query); refusal != nil {
		return refusal
	}
	return nil
}

// Request returns what a query asks, if the policy allowed it. The caller must
// not change it.
func (m *Machine) Request(id wire.Hash) (r Request, allowed bool) {
	if q := m.queries.byName[id.String()]; q != nil && q.Asked != nil {
		return q.Request, true
	}
	return Request{}, false
}

// Spent returns the queries that count against the policy, in log order.
func (m *Machine) Spent() []policy.Query {
	if !m.mixed() {
		return nil
	}
	return m.ledger().Spent()
}
