//go:build !purego

package edwards

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tracemix/tmix/crypto/ristretto/internal/field"
)

// The formulas are polynomials, so the kernels must agree off the curve too.
// That lets coordinates take the values at which carries and limbs overflow.
var elements = rapid.Custom(func(t *rapid.T) (x field.Element) {
	const ones = math.MaxUint64
	if rapid.Bool().Draw(t, "edge") {
		n := rapid.Uint64Range(0, 40).Draw(t, "n")
		return rapid.SampledFrom([]field.Element{
			{n}, {n, 0, 0, 1 << 63}, {ones - n, ones, ones, ones >> 1}, {ones - n, ones, ones, ones},
		}).Draw(t, "near")
	}
	for i := range x {
		x[i] = rapid.Uint64().Draw(t, "word") * 0x9e3779b97f4a7c15
	}
	return x
})

func TestKernelsAgreeWithPortableCode(t *testing.T) {
	if !field.Accelerated {
		t.Skip("this processor cannot run the kernels")
	}
	rapid.Check(t, checkKernels)
}

func checkKernels(t *rapid.T) {
	x := func() field.Element { return elements.Draw(t, "x") }
	points, table := make([]Extended, rapid.IntRange(1, Lanes).Draw(t, "lanes")), make([]Niels, Lanes)
	var a addends
	for lane := range table {
		table[lane] = Niels{x(), x(), x()}
		a.points[lane], a.negate[lane] = &table[lane], rapid.Uint64Range(0, 1).Draw(t, "negate")
	}
	for lane := range points {
		points[lane] = Extended{x(), x(), x(), x()}
	}
	other, d := Extended{x(), x(), x(), x()}, digit(rapid.IntRange(0, 2*Lanes-1).Draw(t, "digit"))
	for name, work := range map[string]func(int, *quad){
		"add":    func(_ int, q *quad) { q.add(&a) },
		"double": func(_ int, q *quad) { q.double(1) },
		"both":   func(_ int, q *quad) { q.add(&a); q.double(3); q.add(&a) },
		"Add":    func(_ int, q *quad) { q.points[0].Add(&other); q.start(q.points) },
		"lookup": func(_ int, q *quad) {
			var found Niels
			found.lookup(table, d)
			q.points[0].AddNiels(&found, 0)
			q.start(q.points)
		},
	} {
		got, want := slices.Clone(points), slices.Clone(points)
		inQuads(got, work)
		portably(func() { inQuads(want, work) })
		for lane := range got {
			p, q := &got[lane], &want[lane]
			if p.X.Equal(&q.X)&p.Y.Equal(&q.Y)&p.Z.Equal(&q.Z)&p.T.Equal(&q.T) == 0 {
				t.Fatalf("%s: lane %d is %x, want %x", name, lane, *p, *q)
			}
		}
	}
}

func portably(f func()) {
	field.Accelerated = false
	defer func() { field.Accelerated = true }()
	f()
}
