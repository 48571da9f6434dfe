package agent_test

import (
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/allowance"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// The manifest admits just what is done here, in the costliest way: each row is
// posted alone with its cells full, and withdrawn alone.
func TestHonestPartiesStayWithinTheirAllowance(t *testing.T) {
	const rows, columns = 4, 8
	tight := func(terms *wire.Terms) {
		terms.Corrections, terms.MaxRows, terms.RecordBytes = true, rows, 400
		terms.Policy.Queriers = terms.Policy.Queriers[:1]
		terms.Policy.Queriers[0].MaxQueries = 1
	}
	schemes := []func(testing.TB, ...func(*wire.Terms)) *mixtest.Net{mixtest.NewThreshold}
	if !testing.Short() {
		schemes = append(schemes, mixtest.New)
	}
	for _, newNet := range schemes {
		n, used := newNet(t, tight, padded(columns)), map[string]allowance.Allowance{}
		n.Append = func(post *wire.Sealed) error {
			for _, message := range post.Messages() {
				sum := used[post.Slot().Author]
				used[post.Slot().Author] = allowance.Allowance{Messages: sum.Messages + 1, Bytes: sum.Bytes + int64(len(message))}
			}
			return n.Store(post)
		}
		for i, row := range pad(mixtest.Ballots(rows), columns) {
			before := used["north"].Bytes
			receipt := n.Submit([]protocols.Row{row}).Rows[0].Receipt
			if size, most := used["north"].Bytes-before, perRow(n); size > most {
				t.Errorf("a row took %d bytes, and adds %d to the allowance", size, most)
			}
			if i < rows/2 {
				check(t, n.Do("north", func(a *agent.Agent) error {
					draft := testkit.Must(a.Party().Withdraw([]string{receipt}, "entered twice", nil))
					return errOf(a.Post(t.Context(), draft, nil))
				}))
			}
		}
		n.Close()
		n.Serve()
		for _, server := range n.Manifest.Servers[:n.Manifest.Quorum()] {
			n.Decide(protocols.Mix, true, server.Name)
		}
		check(t, n.DoQuery("court", func(q *querier.Querier) error {
			_, _, err := q.Trace(t.Context(), querier.Question{Kind: policy.TraceOut, Ask: everyRow, By: []string{"booth"}})
			return err
		}))
		for name, sum := range used {
			if most := allowance.Of(n.Manifest, name); sum.Messages > most.Messages || sum.Bytes > most.Bytes {
				t.Errorf("%s used %+v, and is allowed %+v", name, sum, most)
			}
		}
	}
}

// perRow returns what one more row adds to the allowance, withdrawals aside.
func perRow(n *mixtest.Net) int64 {
	allowed := func(rows int) int64 {
		terms := n.Manifest.Terms
		terms.MaxRows, terms.Corrections = rows, false
		return allowance.Of(testkit.Must(wire.NewManifest(terms, n.Home("org").Signer())), "north").Bytes
	}
	return allowed(3) - allowed(2)
}
