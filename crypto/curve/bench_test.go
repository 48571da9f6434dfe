package curve

import (
	"fmt"
	"testing"
)

const benchRows = 10_000

// perRow reports wall time for each row. With -cpu 1, that is CPU time.
func perRow(b *testing.B, name string, rows int, work func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			work()
		}
		b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*rows), "µs/row")
	})
}

func BenchmarkLists(b *testing.B) {
	points, s := U(benchRows), randomScalars(benchRows, 256)
	others, data := G().ExpEach(s), EncodePoints(points...)
	perRow(b, "gnark-crypto's scalar multiplication", 1, func() { plainExp(points[0], s[0]) })
	perRow(b, "Base.Exp", 1, func() { G().Exp(s[0]) })
	perRow(b, "Base.ExpEach", benchRows, func() { G().ExpEach(s) })
	perRow(b, "Base.ExpEach with a new base", benchRows, func() { NewBase(points[0]).ExpEach(s) })
	perRow(b, "ExpEach", benchRows, func() { ExpEach(points, s) })
	perRow(b, "ExpAll", benchRows, func() { ExpAll(points, s[0]) })
	perRow(b, "Mul", benchRows, func() { Mul(points, others) })
	perRow(b, "Product", benchRows, func() { Product(points) })
	perRow(b, "U", benchRows, func() { hashRowGenerators(make([]Point, benchRows), 1) })
	perRow(b, "EncodePoints", benchRows, func() { EncodePoints(points...) })
	perRow(b, "RestorePoints", benchRows, func() { RestorePoints(data) })
	perRow(b, "ParsePoints", benchRows, func() {
		if _, err := ParsePoints(data); err != nil {
			b.Error(err)
		}
	})
}

func BenchmarkMultiExp(b *testing.B) {
	for _, n := range []int{1, 2, fewTerms - 1, fewTerms, 256, benchRows} {
		for _, bits := range []int{256, 128, 112} {
			points, s := U(n), randomScalars(n, bits)
			perRow(b, fmt.Sprintf("n=%d/bits=%d", n, bits), n, func() { MultiExp(points, s) })
		}
	}
}

// The rows are spread evenly over the classes, which is the slow case.
func BenchmarkMatch(b *testing.B) {
	for _, c := range []struct{ classes, rows int }{{2, 1000}, {34, 340}, {1000, 50}} {
		bases, exponents := U(c.rows), randomScalars(c.classes, 256)
		s := make([]Scalar, c.rows)
		for i := range s {
			s[i] = exponents[i*c.classes/c.rows]
		}
		targets := ExpEach(bases, s)
		perRow(b, fmt.Sprint("classes=", c.classes), c.rows, func() { Match(bases, targets, exponents) })
	}
}
