package curve

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

func TestFieldAddAndSub(t *testing.T) {
	values := []fp.Element{{}, {1}, {0, 1}, {^uint64(0), ^uint64(0)}, {p0 - 1, p1, p2, p3, p4, p5}, {0, 0, 0, 0, 0, p5}}
	for _, p := range U(8) {
		values = append(values, p.X)
	}
	for _, x := range values {
		for _, y := range values {
			var sum, difference, want fp.Element
			fieldAdd(&sum, &x, &y)
			fieldSub(&difference, &x, &y)
			if sum != *want.Add(&x, &y) || difference != *want.Sub(&x, &y) {
				t.Fatalf("wrong sum or difference of %s and %s", &x, &y)
			}
		}
	}
}

func TestMulDivAndProduct(t *testing.T) {
	for _, n := range []int{0, 1, 2, 31, 32, 33, 513, 2100} {
		a, _ := awkwardPoints(n, 1)
		b, _ := awkwardPoints(n, 2)
		unchanged(t, a)
		unchanged(t, b)
		products, quotients := Mul(a, b), Div(a, b)
		var want, total Point
		for i := range n {
			if products[i] != *want.Add(&a[i], &b[i]) || quotients[i] != *want.Sub(&a[i], &b[i]) {
				t.Fatalf("row %d of %d is wrong", i, n)
			}
			total.Add(&total, &a[i])
		}
		if Product(a) != total {
			t.Errorf("the product of %d points is wrong", n)
		}
	}
}

func TestExpEachAndExpAll(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2)) // the sizes are chosen for two cores
	for _, n := range []int{0, 1, 2*fewRows - 2, 2 * fewRows, 2*adderSize + 1} {
		points, _ := awkwardPoints(n, 1)
		s, common := awkwardScalars(n), randomScalars(1, 256)[0]
		unchanged(t, points)
		unchanged(t, s)
		each, all := ExpEach(points, s), ExpAll(points, common)
		for i := 0; i < n; i += 1 + n/256 {
			if each[i] != plainExp(points[i], s[i]) || all[i] != plainExp(points[i], common) {
				t.Fatalf("row %d of %d is wrong", i, n)
			}
		}
	}
}

func TestMultiExp(t *testing.T) {
	check := func(name string, points []Point, logs, s []Scalar) {
		t.Helper()
		unchanged(t, points)
		unchanged(t, s)
		if MultiExp(points, s) != plainExp(G().Point(), (*fr.Vector)(&logs).InnerProduct(s)) {
			t.Errorf("wrong for %d points and %s scalars", len(points), name)
		}
	}
	for _, n := range []int{0, 1, 2, 3, fewTerms - 1, fewTerms, 100, 1500} {
		awkward, awkwardLogs := awkwardPoints(n, 1)
		distinct, distinctLogs := distinctPoints(n)
		for name, s := range map[string][]Scalar{
			"full":    randomScalars(n, 256),
			"128-bit": randomScalars(n, 128),
			"112-bit": randomScalars(n, 112),
			"8-bit":   randomScalars(n, 8),
			"zero":    make([]Scalar, n),
			"equal":   slices.Repeat(randomScalars(1, 256), n),
			"awkward": awkwardScalars(n),
		} {
			check(name, awkward, awkwardLogs, s)
			check(name, distinct, distinctLogs, s)
		}
	}
	points, logs := distinctPoints(bucketRows + 1)
	check("short", points, logs, randomScalars(len(points), 32))
}

func TestMultiExpOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	points, logs := distinctPoints(700)
	s := awkwardScalars(len(points))
	want := plainExp(G().Point(), (*fr.Vector)(&logs).InnerProduct(s))
	for _, cores := range []int{1, 3, 7, 64} {
		runtime.GOMAXPROCS(cores)
		if MultiExp(points, s) != want {
			t.Errorf("wrong on %d cores", cores)
		}
	}
}

func TestBaseAtEveryTableSize(t *testing.T) {
	s := append(edgeScalars(), randomScalars(50, 256)...)
	unchanged(t, s)
	for _, p := range []Point{H().Point(), {}} {
		want := make([]Point, len(s))
		for i := range s {
			want[i] = plainExp(p, s[i])
		}
		if b := NewBase(p); !slices.Equal(b.ExpEach(s[:3]), want[:3]) || b.table.Load() != nil {
			t.Error("a new base must compute without a table")
		}
		for _, step := range tableSteps {
			b := NewBase(p)
			b.uses.Store(step.uses)
			if !slices.Equal(b.ExpEach(s), want) || b.table.Load().width != step.width {
				t.Errorf("ExpEach is wrong at width %d", step.width)
			}
			for i := range s {
				if b.table.Load().multiple(newExponent(&s[i])) != want[i] {
					t.Errorf("exponent %s is wrong at width %d", &s[i], step.width)
				}
			}
		}
	}
}

func TestBaseGrowsUnderConcurrentUse(t *testing.T) {
	b, s := NewBase(F().Point()), randomScalars(40, 256)
	want := ExpEach(slices.Repeat([]Point{b.Point()}, len(s)), s)
	var users sync.WaitGroup
	for range 4 {
		users.Go(func() {
			for i := range 8 {
				if b.Exp(s[i]) != want[i] || !slices.Equal(b.ExpEach(s), want) {
					t.Error("wrong power")
				}
			}
		})
	}
	users.Wait()
}

func TestMatch(t *testing.T) {
	const second = firstStage * stageGrowth
	for _, c := range []struct {
		exponents int
		want      []int
	}{
		{0, []int{-1}},
		{2, nil},
		{2, slices.Repeat([]int{1, 0, -1, 0}, 80)},
		{34, []int{33, 0, -1, 7, 7, 20}},
		{1000, []int{0, firstStage - 1, firstStage, second - 1, second, 999, -1}},
	} {
		t.Run(fmt.Sprint(c.exponents, " exponents"), func(t *testing.T) {
			exponents, bases := randomScalars(c.exponents, 256), U(len(c.want))
			targets := make([]Point, len(bases))
			for i, class := range c.want {
				if class >= 0 {
					targets[i] = plainExp(bases[i], exponents[class])
				}
			}
			unchanged(t, bases)
			unchanged(t, targets)
			unchanged(t, exponents)
			if got := Match(bases, targets, exponents); !slices.Equal(got, c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestMatchTakesTheFirstOfEqualPowers(t *testing.T) {
	g, exponents := G().Point(), edgeScalars() // these have repeats, and zero
	bases, targets, want := []Point{{}, {}}, []Point{{}, g}, []int{0, -1}
	for _, s := range exponents {
		bases, targets = append(bases, g), append(targets, plainExp(g, s))
		want = append(want, slices.Index(exponents, s))
	}
	if got := Match(bases, targets, exponents); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
