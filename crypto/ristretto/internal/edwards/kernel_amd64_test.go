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

// Random elements never come near the largest limbs that a product can have.
func TestOctetsTakeTheLargestLimbs(t *testing.T) {
	if !field.Wide {
		t.Skip("this processor has no IFMA")
	}
	const largest = 267<<52 - 1
	entry := Niels{field.Element{math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64}, field.One, D}
	a := addends{negate: [Lanes]uint64{1, 0, 1, 0, 1, 0, 1}}
	for lane := range a.points {
		a.points[lane] = &entry
	}
	rapid.Check(t, func(t *rapid.T) {
		var octets [4]field.Octet
		points := make([]Extended, Lanes)
		for lane := range points {
			for i, x := range points[lane].coordinates() {
				var number, limb field.Element
				for k := 4; k >= 0; k-- {
					limb[0] = rapid.SampledFrom([]uint64{0, largest}).Draw(t, "limb")
					octets[i][k][lane] = limb[0]
					number.Mul(&number, &field.Element{1 << 51}).Add(&number, &limb)
				}
				*x = number
			}
		}
		for name, work := range map[string]func(*gang){
			"read": func(*gang) {}, "add": func(g *gang) { g.add(&a) }, "double": func(g *gang) { g.double(1) },
		} {
			agreeWithPortable(t, name, points, func(_ int, g *gang) { g.octets = octets; work(g) })
		}
	})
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
	for name, work := range map[string]func(int, *gang){
		"add":    func(_ int, g *gang) { g.add(&a) },
		"double": func(_ int, g *gang) { g.double(1) },
		"both":   func(_ int, g *gang) { g.add(&a); g.double(3); g.add(&a) },
		"Add":    func(_ int, g *gang) { g.points[0].Add(&other); g.start(g.points) },
		"lookup": func(_ int, g *gang) {
			var found Niels
			found.lookup(table, d)
			g.points[0].AddNiels(&found, 0)
			g.start(g.points)
		},
	} {
		agreeWithPortable(t, name, points, work)
	}
}

func agreeWithPortable(t *rapid.T, name string, points []Extended, work func(int, *gang)) {
	got, want := slices.Clone(points), slices.Clone(points)
	inGangs(got, work)
	portably(func() { inGangs(want, work) })
	for lane := range got {
		p, q := &got[lane], &want[lane]
		if p.X.Equal(&q.X)&p.Y.Equal(&q.Y)&p.Z.Equal(&q.Z)&p.T.Equal(&q.T) == 0 {
			t.Fatalf("%s: lane %d is %x, want %x", name, lane, *p, *q)
		}
	}
}

func portably(f func()) {
	wide := field.Wide
	field.Accelerated, field.Wide = false, false
	defer func() { field.Accelerated, field.Wide = true, wide }()
	f()
}
