//go:build unix

package ristretto_test

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

func cpuMicroseconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e3
}

// BenchmarkLists reports CPU time for each item, which other work disturbs less.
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
				start := cpuMicroseconds(b)
				for b.Loop() {
					body(n)
				}
				b.ReportMetric((cpuMicroseconds(b)-start)/float64(b.N*n), "CPU-µs/item")
			})
		}
	}
	run("ParsePoints", func(n int) { _, _ = ristretto.ParsePoints(data[:32*n]) }, 1, 1024)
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
	run("MultiExp", func(n int) { ristretto.MultiExp(points[:n], full[:n]) }, 1, 32, 1024, 20_000, most)
	run("MultiExp128", func(n int) { ristretto.MultiExp(points[:n], short[:n]) }, 20_000)
}
