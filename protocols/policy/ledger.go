package policy

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// Lists is what the rules need to know of a finished mix. A ledger asks for a
// column only if the policy names it, and then once.
type Lists struct {
	Rows       int
	Public     func(column string) []string // one value for each input
	Record     func(column string) []string // one value for each output
	Unreadable func(row int) bool           // whether an output did not decode; nil if all did
}

// A Refusal says why a query is not allowed.
type Refusal struct {
	// Rule is the policy's key, such as "min_crowd". It is "querier" for a party
	// that the policy does not name, and "query" for one that fails [Query.Check].
	Rule string
	// Detail gives the figure and the limit. It numbers rows from 1.
	Detail string

	inputs [2]int // those that Detail numbers, or 0
}

// Inputs returns the inputs that the detail names, counted from 0.
func (r *Refusal) Inputs() (rows []int) {
	for _, number := range r.inputs {
		if number > 0 {
			rows = append(rows, number-1)
		}
	}
	return rows
}

func (r *Refusal) naming(rows ...int) *Refusal {
	for i, row := range rows {
		r.inputs[i] = row + 1
	}
	return r
}

func (r *Refusal) Error() string { return r.Rule + ": " + r.Detail }

func refuse(rule, format string, args ...any) *Refusal {
	return &Refusal{Rule: rule, Detail: fmt.Sprintf(format, args...)}
}

// A Ledger holds the queries spent so far, and judges new ones. It is not safe
// for concurrent use.
type Ledger struct {
	policy wire.Policy
	lists  Lists
	spent  []entry

	public map[string][]string // columns, as far as they have been needed
	record map[string][]int32
}

type entry struct {
	id      wire.Hash
	querier string
	query   Query
	denied  bool
}

// NewLedger returns a ledger in which nothing is spent.
func NewLedger(p wire.Policy, lists Lists) *Ledger {
	return &Ledger{policy: p, lists: lists, public: map[string][]string{}, record: map[string][]int32{}}
}

// Judge returns the first rule that q would break, on top of all that is spent,
// or nil if q is allowed. It spends nothing.
func (l *Ledger) Judge(querier string, q Query) *Refusal {
	i := slices.IndexFunc(l.policy.Queriers, func(p wire.QuerierPolicy) bool { return p.Name == querier })
	if i < 0 {
		return refuse("querier", "the policy does not name %q, who may therefore ask nothing", querier)
	}
	if err := q.Check(l.lists.Rows); err != nil {
		return refuse("query", "%v", err)
	}
	rights := l.policy.Queriers[i]
	all := append(slices.Clip(l.spent), entry{querier: querier, query: q})
	if r := checkRights(rights, q.Kind, all); r != nil {
		return r
	}
	if r := l.checkWholeGroups(rights, q); r != nil {
		return r
	}
	if r := l.checkCrowds(all); r != nil {
		return r
	}
	return l.checkDistinct(all)
}

// Spend counts a query that [Ledger.Judge] allowed against all later ones. The
// ledger keeps q's slices, which must not change. An id is spent at most once.
func (l *Ledger) Spend(id wire.Hash, querier string, q Query) {
	if !slices.ContainsFunc(l.spent, func(e entry) bool { return e.id == id }) {
		l.spent = append(l.spent, entry{id: id, querier: querier, query: q})
	}
}

// Release forgets a spent query that can never run, because it was denied. It
// keeps one that a later query leans on: a row that only this query asks about
// may since have been narrowed to min_crowd_asked, and that must be paid for.
// Each release tries again, newest first, those that were kept.
func (l *Ledger) Release(id wire.Hash) {
	for i := len(l.spent) - 1; i >= 0; i-- {
		if l.spent[i].id == id {
			l.spent[i].denied = true
		}
		if !l.spent[i].denied {
			continue
		}
		rest := slices.Concat(l.spent[:i], l.spent[i+1:])
		if len(rest) == 0 || l.policy.MinCrowdAsked >= l.policy.MinCrowd || l.checkCrowds(rest) == nil {
			l.spent = rest
		}
	}
}

// Spent returns the queries that count, in the order in which they were spent.
func (l *Ledger) Spent() []Query { return queriesOf(l.spent) }

func queriesOf(entries []entry) []Query {
	queries := make([]Query, len(entries))
	for i, e := range entries {
		queries[i] = e.query
	}
	return queries
}
