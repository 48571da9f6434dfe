package policy_test

import (
	"runtime"
	"strconv"
	"testing"

	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Each plan makes 100 queries on rows in 1,000 booths.
var plans = []struct {
	name string
	make func(rows int) []policy.Query
}{
	{"disputes", func(rows int) (queries []policy.Query) {
		r := seeded()
		booths := scattered(r, rows, 1000)
		for range 100 {
			queries = append(queries, out(some(r, rows, rows/200), append([]uint16(nil), booths...)))
		}
		return queries
	}},
	// Sets of booths, and voters against random halves of the outputs.
	{"mixed", func(rows int) (queries []policy.Query) {
		r := seeded()
		booths := scattered(r, rows, 1000)
		for range 50 {
			queries = append(queries, out(some(r, rows, rows/200), someBooths(r, booths)), in(some(r, rows, 1), scattered(r, rows, 2)))
		}
		return queries
	}},
	// Every row in a cell of its own, and nearly every asked row in a cohort of its own.
	{"hostile", func(rows int) (queries []policy.Query) {
		r := seeded()
		for range 50 {
			queries = append(queries, out(some(r, rows, rows/20), scattered(r, rows, 1000)), in(some(r, rows, rows/20), scattered(r, rows, 1000)))
		}
		return queries
	}},
}

// The memory reported is all that the process has taken from the system, the
// queries included, so run one plan at a time to compare.
func BenchmarkMillionRows(b *testing.B) {
	const rows = 1_000_000
	for _, plan := range plans {
		for _, c := range []struct {
			name string
			run  func([]policy.Query)
		}{
			{"Analyse", func(queries []policy.Query) { policy.Analyse(rows, queries) }},
			{"Summarise", func(queries []policy.Query) { policy.Summarise(rows, queries) }},
		} {
			b.Run(plan.name+"/"+c.name, func(b *testing.B) {
				queries := plan.make(rows)
				for b.Loop() {
					c.run(queries)
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
			})
		}
	}
}

// BenchmarkJudge judges the hundredth query on 20,000 rows, by limits that are
// low enough for every rule to run.
func BenchmarkJudge(b *testing.B) {
	const rows = 20_000
	votes := make([]string, rows)
	for row := range votes {
		votes[row] = strconv.Itoa(row % 10)
	}
	p := wire.Policy{MinCrowd: 1, MinCrowdAsked: 1, Queriers: []wire.QuerierPolicy{{
		Name: "court", TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit,
		MinDistinct: []wire.Distinct{{Column: "vote", Least: 1}},
	}}}
	for _, plan := range plans {
		b.Run(plan.name, func(b *testing.B) {
			ledger := policy.NewLedger(p, policy.Lists{Rows: rows, Record: func(string) []string { return votes }})
			queries := plan.make(rows)
			for i, q := range queries[1:] {
				ledger.Spend(wire.Hash{byte(i)}, "court", q)
			}
			for b.Loop() {
				if refusal := ledger.Judge("court", queries[0]); refusal != nil {
					b.Fatal(refusal)
				}
			}
		})
	}
}
