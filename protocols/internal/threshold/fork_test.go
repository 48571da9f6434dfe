package threshold

import (
	"slices"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A journal keeps an honest server on one branch of a fork. Those that help the
// board work on both. splits calls play for every way to share the honest ones
// out, and reports whether play ever succeeded on both branches.
func splits(servers []string, helpers int, play func(left, right []string) bool) (forked bool) {
	for honestLeft := helpers; honestLeft <= len(servers); honestLeft++ {
		forked = play(servers[:honestLeft], slices.Concat(servers[:helpers], servers[honestLeft:])) || forked
	}
	return forked
}

// run lets just these servers post, who may be none.
func run(w *enginetest.World, servers []string) { w.Run(append([]string{"organiser"}, servers...)...) }

func TestAForkNeeds2tMinusMServersToHelp(t *testing.T) {
	t.Parallel()
	for _, size := range [][2]int{{2, 3}, {3, 4}, {4, 5}} {
		quorum, bound := size[0], 2*size[0]-size[1]
		open := newWorld(t, quorum, size[1], func(terms *wire.Terms) { terms.Policy.Queriers[0].MaxAsked = 1 })
		open.Run()
		open.Submit("north", open.Encrypt("north", enginetest.Ballots(0, rows)...)...)

		// Two mixes of lists that differ by one row would give that row away.
		twoMixes := func(left, right []string) bool {
			a, b := open.Fork(t), open.Fork(t)
			b.Submit("south", b.Encrypt("south", enginetest.Ballots(rows, rows+1)...)...)
			a.Close()
			b.Close()
			run(a, left)
			run(b, right)
			return a.Status(engine.Mix).Step != stepOpen && a.Report().ResultVerified && (b.Report().ResultVerified || b.Status(engine.Mix).Step == stepOpen)
		}

		// The policy allows one row. Each branch asks about another, with labels that are there already.
		labelled := open.Fork(t)
		labelled.Close()
		labelled.Run()
		oneRow := func(row int) engine.Request {
			return enginetest.Request(policy.TraceIn, engine.ByLabel, []int{row}, 0, 1, 0, 1, 0)
		}
		twoLabels := func(left, right []string) bool {
			a, b := labelled.Fork(t), labelled.Fork(t)
			first, second := a.Ask("court", oneRow(0)), b.Ask("court", oneRow(1))
			run(a, left)
			run(b, right)
			// Short of t approvals no honest server posts any work, so no shares can be pooled.
			started := func(w *enginetest.World, query string) bool { return w.Status(query).Step != engine.StepApprove }
			return started(a, first) && started(b, second)
		}
		for name, play := range map[string]func(left, right []string) bool{"mixes": twoMixes, "labels": twoLabels} {
			if splits(open.Servers, bound-1, play) {
				t.Errorf("%d of %d: %d helpers get two %s", quorum, size[1], bound-1, name)
			}
			if !splits(open.Servers, bound, play) {
				t.Errorf("%d of %d: %d helpers do not get two %s, so the test shows nothing", quorum, size[1], bound, name)
			}
		}
	}
}

// With labels that are used again, a delivery is the only work. A board that shows
// each server a query of its own about one row could pool their shares, while each
// server believed that another row was all that the policy had allowed.
func TestNoShareIsDeliveredWithoutAQuorum(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 3, 4).Fill(rows)
	w.Run()
	w.Ask("court", traceIn)
	w.Run()
	for _, pair := range [][]string{{"s1", "s2"}, {"s3", "s4"}} {
		branch := w.Fork(t)
		query := branch.Ask("court", traceIn)
		if branch.Run(pair...); len(branch.Instance(query).Steps) != 2 || branch.Status(query).Step != engine.StepApprove {
			t.Errorf("%v get as far as: %v", pair, branch.Status(query))
		}
	}
}
