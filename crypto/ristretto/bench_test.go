package ristretto_test

import (
	"fmt"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// BenchmarkLists reports the time for each item. With -cpu 1 that is CPU time.
func BenchmarkLists(b *testing.B) {
	const most = 100_000
	s, g := newSource(1), ristretto.G()
	uniform := s.bytes(64 * most)
	points, full, short := ristretto.Generators(uniform[:32*most]), ristretto.ReduceScalars(uniform, 64), s.signed(most, 16)
	_, data := ristretto.EncodeSquares(points[:1024])
	lambdas := s.signed(3, 1)
	run := func(name string, body func(n int), sizes ...int) {
		for _, n := range sizes {
			b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
				for b.Loop() {
					body(n)
				}
				b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*n), "µs/item")
			})
		}
	}
	run("ParsePoints", func(n int) { _, _ = ristretto.ParsePoints(data[:32*n]) }, 1, 3, 1024)
	run("EncodePoints", func(n int) { ristretto.EncodePoints(points[:n]...) }, 1024)
	run("EncodeSquares", func(n int) { ristretto.EncodeSquares(points[:n]) }, 1, 1024)
	run("Generators", func(n int) { ristretto.Generators(uniform[:32*n]) }, 1024)
	run("Embed", func(n int) { ristretto.Embed(uniform[:30*n], s.bytes) }, 1, 256)
	run("Mul", func(n int) { ristretto.Mul(points[:n], points[n:2*n]) }, 1024)
	run("Combine3", func(n int) { ristretto.Combine([][]ristretto.Point{points[:n], points[:n], points[:n]}, lambdas) }, 1024)
	run("Exp", func(n int) { g.Exp(full[:n]...) }, 1, 256)
	run("MulExpVarTime", func(n int) { ristretto.MulExpVarTime(points[:n], ristretto.Powers{Base: g, Exponents: full[:n]}) }, 1024, 20_000)
	run("ExpAll1", func(n int) { ristretto.ExpAll(points[:n], full[0]) }, 64)
	run("ExpAll7", func(n int) { ristretto.ExpAll(points[:n], full[:7]...) }, 32)
	run("MultiExp", func(n int) { ristretto.MultiExp(points[:n], full[:n]) }, 1, 23, 24, 1024, 20_000, most)
	run("MultiExp128", func(n int) { ristretto.MultiExp(points[:n], short[:n]) }, 20_000)
}
