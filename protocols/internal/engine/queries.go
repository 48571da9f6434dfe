package engine

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// queries is every query posted, and the policy's account of them.
type queries struct {
	all    []*Query
	posted map[string]int // by querier
	ledger *policy.Ledger
}

// A Query is one instance of a trace.
type Query struct {
	*Instance
	Request // if the policy allowed it
	Report  QueryReport
	Context oracle.Transcript // of its post
	Trace   Trace             // unless it has ended with no answer
}

// Queries returns every query posted, in log order.
func (m *Machine) Queries() []*Query { return m.queries.all }

// Query returns the query that an instance is, or nil.
func (m *Machine) Query(instance string) *Query {
	if in := m.instances[instance]; in != nil {
		return in.query
	}
	return nil
}

func (m *Machine) judgeQuery(post *wire.Post, in *Body) error {
	querier := post.Slot.Author
	if !m.mixed() || m.positions[post.Basis] < m.mix.EndedAt {
		return outOfTurn("it does not build on a finished mix")
	}
	if m.queries.posted[querier] == MaxQueriesEach {
		return fmt.Errorf("too many queries: the limit for a querier is %d", MaxQueriesEach)
	}
	m.take(post)
	q := &Query{
		Instance: &Instance{Name: post.ID.String(), Digest: m.mix.Digest.With("query", post.ID[:])},
		Report:   QueryReport{ID: post.ID, Querier: querier, Position: post.Position},
	}
	m.addQuery(q)
	if err := m.ReadQuery(q, post, in); err != nil {
		q.Request = Request{}
		return m.fail(q.Instance, newFault(post, err))
	}
	q.Report.Kind, q.Report.Proof, q.Report.Asked, q.Report.Classes = q.Kind.String(), q.Proof, len(q.Asked), ClassCount(q.Request)

	if refusal := m.ledger().Judge(querier, q.Query); refusal != nil {
		q.Report.Rule, q.Request = refusal.Rule, Request{}
		m.end(q.Instance, Refused, refusal.Error())
		return nil
	}
	// It is spent whether or not it finishes: the last server could pass the
	// answer on and post nothing. Only a denial comes before every step.
	m.ledger().Spend(post.ID, querier, q.Query)
	q.Steps = m.querySteps(q)
	m.advance(q.Instance)
	return nil
}

// querySteps has a quorum approve even under an automatic policy. Else a board
// that forks could collect one label's shares under different queries.
func (m *Machine) querySteps(q *Query) []*Step {
	if !m.manifest.Policy.Manual && m.rules.Quorum == 0 {
		return q.Trace.Steps()
	}
	return append([]*Step{m.approvals(m.manifest.Policy.Manual)}, q.Trace.Steps()...)
}

func (m *Machine) addQuery(q *Query) {
	if m.queries.posted == nil {
		m.queries.posted = map[string]int{}
	}
	q.query, m.instances[q.Name] = q, q.Instance
	m.queries.all = append(m.queries.all, q)
	m.queries.posted[q.Report.Querier]++
}

func (m *Machine) endQuery(q *Query) {
	if q.State == Denied && m.queries.ledger != nil {
		m.queries.ledger.Release(q.Report.ID)
	}
	if q.State != Done {
		q.Trace = nil
	}
}

// ledger is made when it is first needed, which spares a machine that was loaded
// only to be looked at. It then takes each spending and release in log order.
func (m *Machine) ledger() *policy.Ledger {
	if m.queries.ledger != nil {
		return m.queries.ledger
	}
	ledger := policy.NewLedger(m.manifest.Policy, policy.Lists{
		Rows:       len(m.InputRows),
		Public:     func(name string) []string { return m.publicColumn(slices.Index(m.manifest.Public, name)) },
		Record:     func(name string) []string { return m.recordColumn(slices.Index(m.manifest.Record, name)) },
		Unreadable: func(j int) bool { return m.output(j).Unreadable },
	})
	changes := map[int]func(){} // by position
	for _, q := range m.queries.all {
		if len(q.Steps) > 0 {
			changes[q.Report.Position] = func() { ledger.Spend(q.Report.ID, q.Report.Querier, q.Query) }
		}
		if q.State == Denied {
			changes[q.EndedAt] = func() { ledger.Release(q.Report.ID) }
		}
	}
	for _, position := range slices.Sorted(maps.Keys(changes)) {
		changes[position]()
	}
	m.queries.ledger = ledger
	return ledger
}

// Judge says why the servers would refuse a request if it were the next post.
// The policy's reasons are of type [*policy.Refusal].
func (m *Machine) Judge(querier string, r Request) error {
	if !m.mixed() {
		return errors.New("nothing can be traced before the mix is done")
	}
	if err := m.checkRequest(r); err != nil {
		return err
	}
	if m.queries.posted[querier] == MaxQueriesEach {
		return &policy.Refusal{Rule: "max_queries", Detail: fmt.Sprintf("no querier may post more than %d queries", MaxQueriesEach)}
	}
	if refusal := m.ledger().Judge(querier, r.Query); refusal != nil {
		return refusal
	}
	return nil
}

// Request returns what a query asks, if the policy allowed it. The caller must
// not change it.
func (m *Machine) Request(id wire.Hash) (r Request, allowed bool) {
	if q := m.Query(id.String()); q != nil && q.Asked != nil {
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
