package page

import (
	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// Facts are all that a view is made from.
type Facts struct {
	*protocols.Report
	Manifest *wire.Manifest
	Rows     []protocols.Submitted // all that were posted
	Inputs   []protocols.Submitted // none before the mix is done
	Outputs  []protocols.Output    // likewise
	Spent    []policy.Query
	Asks     Asks

	Shows      map[wire.Hash][]string // what each query can give away
	Together   func() []string        // likewise, all of them together; may be nil
	LookAlikes []agent.LookAlikes
	NotOnRoll  []string
	Announced  *view.Announced

	// The caller may add these.
	Paper   *Paper
	Caption string // for a mixnet that has no title

	memo memo
}

// Asks is the part of a [protocols.Machine] that knows what each query asks.
type Asks interface {
	Request(id wire.Hash) (r protocols.Request, allowed bool)
	DescribeClasses(protocols.Request) []string
}

// A memo holds what takes a pass over all rows, and seldom changes.
type memo struct {
	tallies   *tallies
	paper     *paper.Comparison
	questions map[wire.Hash]*question
	crowds    *crowds
	crowdsOf  []wire.Hash // the queries that were spent then
}

// Gather returns the facts of all that m has read, of which audit is the
// audit. m must have skipped nothing. earlier may be nil, or what Gather last
// returned for m, whose work it reuses.
func Gather(m *protocols.Machine, audit view.Audit, earlier *Facts) *Facts {
	f := &Facts{
		Report: audit.Report, Manifest: m.Manifest(), Spent: m.Spent(), Asks: m,
		Shows: map[wire.Hash][]string{}, LookAlikes: audit.LookAlikes, NotOnRoll: audit.NotOnRoll, Announced: audit.Announced,
	}
	f.Together = func() []string {
		lists, _ := querier.ListsOf(m)
		return lists.ShowTogether("someone who has them all", m.Spent())
	}
	for _, query := range audit.Queries {
		f.Shows[query.ID] = query.Shows
	}
	if earlier != nil && earlier.mixed() {
		f.Inputs, f.Outputs, f.memo = earlier.Inputs, earlier.Outputs, earlier.memo
		// After the mix, no row's fate changes, though late ones can still come.
		if len(earlier.Rejected) == len(f.Rejected) {
			f.Rows = earlier.Rows
			return f
		}
	}
	f.Rows = m.Submitted()
	if f.Outputs == nil {
		f.Outputs, _ = m.Outputs()
		if f.mixed() && len(f.Rows) == len(f.Outputs) {
			f.Inputs = f.Rows
		} else if f.mixed() {
			f.Inputs, _ = m.Inputs()
		}
	}
	return f
}

func (f *Facts) mixed() bool { return len(f.Outputs) > 0 }
