package residue

import (
	"fmt"
	"math/big"
	"testing"
)

// perRow runs an operation on n rows, and reports the time for each.
func perRow(b *testing.B, name string, n int, operation func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			operation()
		}
		b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*n), "µs/row")
	})
}

// warmBase returns a base with the table that 10,000 uses of each length earn.
func warmBase(g *Group, lengths ...int) *Base {
	base := g.NewBase(randomList(g, 1).At(0))
	var exps []*big.Int
	for _, bits := range lengths {
		exps = append(exps, randomInts(10_000, bits)...)
	}
	base.expect(exps...)
	return base
}

func BenchmarkList(b *testing.B) {
	const n = 1024
	p, q := defaultGroups(b)
	list, exps, blocks, base := randomList(p, n), randomInts(n, 256), randomInts(n, 1728), warmBase(p, 256)
	perRow(b, "Parse", n, func() { _, _ = p.Parse(list.Bytes()) })
	perRow(b, "Reduce", n, func() { q.Reduce(list) })
	perRow(b, "Mul", n, func() { list.Mul(list) })
	perRow(b, "Div", n, func() { _, _ = list.Div(list) })
	perRow(b, "Exp", n/8, func() { list.Slice(0, n/8).Exp(exps[0]) })
	perRow(b, "MulExp", n, func() { list.MulExp(base, exps) })
	perRow(b, "MulExpOnePlusN", n, func() { list.MulExp(p.OnePlusN(), blocks) })
}

func BenchmarkMultiExp(b *testing.B) {
	p, _ := defaultGroups(b)
	for _, n := range []int{4, 100, 10_000} {
		list := randomList(p, n)
		for _, bits := range []int{112, 254} {
			exps := randomInts(n, bits)
			perRow(b, fmt.Sprintf("n=%d/bits=%d", n, bits), n, func() { list.MultiExp(exps) })
		}
	}
}

// BenchmarkSender measures all the fixed-base powers for a row of one block.
func BenchmarkSender(b *testing.B) {
	const n = 256
	p, q := defaultGroups(b)
	exps := map[int][]*big.Int{}
	for _, bits := range []int{256, 512, 1728, 1984} {
		exps[bits] = randomInts(2*n, bits)
	}
	raise := func(base *Base, i int, lengths ...int) {
		for _, bits := range lengths {
			base.Exp(exps[bits][i])
		}
	}
	g, h := warmBase(p, 256, 512), warmBase(p, 256, 512)
	perRow(b, "P", n, func() {
		for i := range 2 * n {
			raise(g, i, 256, 512)
			raise(h, i, 256, 512)
		}
	})
	q1, q2, q3 := warmBase(q, 1728, 1984), warmBase(q, 256, 512), warmBase(q, 256, 512)
	perRow(b, "Q", n, func() {
		for i := range n {
			raise(q1, i, 1728, 1984)
			raise(q2, i, 256, 512)
			raise(q3, i, 256, 512)
		}
	})
}
