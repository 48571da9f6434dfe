package proof

import (
	"fmt"
	"testing"
)

// The benchmarks report µs a row. With -cpu 1 that is CPU time.

const benchRows = 20000

func perRow(b *testing.B, name string, rows int, work func()) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			work()
		}
		b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*rows), "µs/row")
	})
}

func BenchmarkRows(b *testing.B) {
	const n = 2048
	for _, width := range []int{1, 7} {
		m := newMixnet(b, Params{4, 3, width})
		records := m.records(n)
		rows := m.rows(records)
		perRow(b, fmt.Sprint("encrypt/width=", width), n, func() { m.rows(records) })
		perRow(b, fmt.Sprint("check/width=", width), n, func() { m.CheckRows(rows, false) })
		for i := range rows {
			rows[i].Context[0]++
		}
		perRow(b, fmt.Sprint("reject/width=", width), n, func() { m.CheckRows(rows, false) })
	}
}

func BenchmarkPass(b *testing.B) {
	for _, width := range []int{1, 7} {
		b.Run(fmt.Sprint("width=", width), func(b *testing.B) {
			m, context := newMixnet(b, Params{4, 3, width}), contextOf("bench", 0)
			given := Pair{seededList(width, benchRows), seededList(1, benchRows)}
			shuffle := m.Shuffle(context, seedOf(0), given)
			perRow(b, "shuffle", benchRows, func() { m.Shuffle(context, seedOf(0), given) })
			// The given lists are decoded, as the check of the shuffle before leaves them.
			perRow(b, "check shuffle", benchRows, func() {
				must(m.CheckShuffle(context, shuffle, false, Pair{decodedCopy(given.First), decodedCopy(given.Second)}))
			})
			opening := m.Open(context, seedOf(0), m.own(0), given.First)
			perRow(b, "open", benchRows, func() { m.Open(context, seedOf(0), m.own(0), given.First) })
			perRow(b, "check opening", benchRows, func() { must(m.CheckOpening(context, opening, false, 0, given.First)) })
			openings := m.openings("", given.First, []int{0, 1, 3})
			perRow(b, "records", benchRows, func() { m.Records(given.First, openings) })
		})
	}
}

func decodedCopy(l *List) *List {
	c := newList(l.data, l.Width())
	for p, part := range l.parts {
		c.parts[p].decoded = part.points()
	}
	return c
}

func BenchmarkAnswer(b *testing.B) {
	m, context := newMixnet(b, Params{4, 3, 1}), contextOf("bench", 0)
	pair, openings := m.pass("", Pair{Numbers(benchRows), Labels(make([]uint16, benchRows))}, []int{0, 1, 3})
	perRow(b, "route", benchRows, func() { must(m.Route(pair, openings)) })
	key, labels := m.answerKey(), pair.Second
	var deliveries []*Delivery
	var fields [][]byte
	for _, k := range []int{3, 1, 0} {
		fields = m.Deliver(context, seedOf(k), m.own(k), key, labels)
		deliveries = append(deliveries, must(m.CheckDelivery(context, fields, true, k, key, labels)))
	}
	perRow(b, "deliver", benchRows, func() { m.Deliver(context, seedOf(0), m.own(0), key, labels) })
	perRow(b, "check delivery", benchRows, func() { must(m.CheckDelivery(context, fields, false, 0, key, labels)) })
	perRow(b, "read", benchRows, func() { must(m.Read(must(key.Secret(querier)), labels, deliveries, 2)) })
}
