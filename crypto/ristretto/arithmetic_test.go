package ristretto_test

import (
	"slices"
	"testing"

	reference "github.com/gtank/ristretto255"
	"pgregory.net/rapid"

	"github.com/tracemix/tmix/crypto/ristretto"
)

func TestConstants(t *testing.T) {
	want := []*reference.Element{reference.NewElement().Zero(), reference.NewElement().Base()}
	agree(t, "the constants", []ristretto.Point{{}, ristretto.G().Point()}, 2, func(i int) *reference.Element { return want[i] })
}

func TestGroupLaw(t *testing.T) {
	check := func(t rapid.TB, s source, n int) {
		a, b := s.points(n), s.points(n)
		agree(t, "Mul", ristretto.Mul(a, b), n, func(i int) *reference.Element { return product(element(a[i]), element(b[i])) })
		agree(t, "Div", ristretto.Div(a, b), n, func(i int) *reference.Element {
			return reference.NewElement().Subtract(element(a[i]), element(b[i]))
		})
		parsed, err := ristretto.ParsePoints(ristretto.EncodePoints(a...))
		if err != nil {
			t.Fatal(err)
		}
		all := product()
		for i, p := range a {
			e := element(p)
			all.Add(all, e)
			if !p.Equal(parsed[i]) || p.Equal(b[i]) != (e.Equal(element(b[i])) == 1) || p.IsIdentity() != (e.Equal(product()) == 1) {
				t.Fatalf("point %d compares wrongly", i)
			}
		}
		agree(t, "Product", []ristretto.Point{ristretto.Product(a...)}, 1, func(int) *reference.Element { return all })
	}
	forAll(t, 10, check)
	check(t, newSource(1), 300)
}

func TestMulExp(t *testing.T) {
	forAll(t, 5, func(t rapid.TB, s source, n int) {
		bases, factors, x, y := s.points(2), s.points(n), s.scalars(n), s.scalars(n)
		g, h := ristretto.NewBase(bases[0]), ristretto.NewBase(bases[1])
		agree(t, "Exp", g.Exp(x...), n, func(i int) *reference.Element { return power(bases[0], x[i]) })
		want := func(i int) *reference.Element {
			return product(element(factors[i]), power(bases[0], x[i]), power(bases[1], y[i]))
		}
		powers := []ristretto.Powers{{Base: g, Exponents: x}, {Base: h, Exponents: y}}
		agree(t, "MulExp", ristretto.MulExp(factors, powers...), n, want)
		agree(t, "MulExpVarTime", ristretto.MulExpVarTime(factors, powers...), n, want)
	})
}

// Long lists take wider tables and windows. Known logarithms check them cheaply.
func TestLongLists(t *testing.T) {
	s, g := newSource(1), ristretto.G()
	for _, n := range []int{31, 32, 150, 400, 1000, 2500, 6000, 14000} {
		logs := s.scalars(n)
		points := ristretto.MulExpVarTime(nil, ristretto.Powers{Base: g, Exponents: logs})
		if tail := max(0, n-300); !slices.EqualFunc(points[tail:], g.Exp(logs[tail:]...), ristretto.Point.Equal) {
			t.Fatalf("MulExpVarTime and Exp differ on %d exponents", n)
		}
		check := func(what string, got ristretto.Point, exponents []ristretto.Scalar) {
			var log ristretto.Scalar
			for i := range exponents {
				log.MultiplyAdd(&logs[i%n], &exponents[i], &log)
			}
			agree(t, what, []ristretto.Point{got}, 1, func(int) *reference.Element { return power(g.Point(), log) })
		}
		lists := [][]ristretto.Scalar{s.scalars(n), slices.Concat(s.signed(n/2, 16), s.scalars(n-n/2)), s.signed(n, 1), make([]ristretto.Scalar, n)}
		for _, exponents := range lists {
			check("MultiExp", ristretto.MultiExp(points, exponents), exponents)
		}
		check("Product", ristretto.Product(points...), ristretto.ReduceScalars(slices.Repeat([]byte{1}, n), 1))
		if n == 14000 { // more than one part, and the last is shorter
			exponents := s.signed(5*n-1, 4)
			check("MultiExp in parts", ristretto.MultiExp(slices.Repeat(points, 5)[:5*n-1], exponents), exponents)
		}
	}
}

func TestExpAll(t *testing.T) {
	check := func(t rapid.TB, points []ristretto.Point, exponents []ristretto.Scalar) {
		lists := ristretto.ExpAll(points, exponents...)
		for k, exponent := range exponents {
			agree(t, "ExpAll", lists[k], len(points), func(i int) *reference.Element { return power(points[i], exponent) })
		}
	}
	forAll(t, 8, func(t rapid.TB, s source, n int) { check(t, s.points(s.IntN(3)), s.scalars(n)) })
	s := newSource(1)
	for _, n := range []int{1, 7} {
		check(t, s.points(35), s.scalars(n))
	}
}

func TestExpEach(t *testing.T) {
	check := func(t rapid.TB, s source, n int) {
		points, exponents := s.points(n), s.scalars(n)
		agree(t, "ExpEach", ristretto.ExpEach(points, exponents), n, func(i int) *reference.Element { return power(points[i], exponents[i]) })
	}
	forAll(t, 6, check)
	check(t, newSource(1), 33)
}

func TestCombineAndMultiExp(t *testing.T) {
	check := func(t rapid.TB, s source, rows int, exponents []ristretto.Scalar) {
		lists := make([][]ristretto.Point, len(exponents))
		for k := range lists {
			lists[k] = s.points(rows)
		}
		got := ristretto.Combine(lists, exponents)
		agree(t, "Combine", got, rows, func(i int) *reference.Element {
			var row []ristretto.Point
			want := product()
			for k, list := range lists {
				row = append(row, list[i])
				want.Add(want, power(list[i], exponents[k]))
			}
			if !ristretto.MultiExp(row, exponents).Equal(got[i]) {
				t.Fatalf("MultiExp and Combine differ in row %d", i)
			}
			return want
		})
	}
	forAll(t, 4, func(t rapid.TB, s source, n int) {
		check(t, s, n, append(s.signed(1+s.IntN(3), 1+s.IntN(12)), s.scalars(s.IntN(3))...))
	})
	s := newSource(1)
	check(t, s, 260, s.signed(2, 2))
	check(t, s, 1, s.scalars(60))
	if !ristretto.MultiExp(nil, nil).IsIdentity() {
		t.Error("the empty product is not the identity")
	}
}
