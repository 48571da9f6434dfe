package residue

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/tracemix/tmix/internal/parallel"
)

func defaultGroups(t testing.TB) (p, q *Group) {
	t.Helper()
	p, q, err := New(DefaultModulus())
	if err != nil {
		t.Fatal(err)
	}
	return p, q
}

func inBothGroups(t *testing.T, test func(t *testing.T, g *Group)) {
	p, q := defaultGroups(t)
	t.Run("P", func(t *testing.T) { test(t, p) })
	t.Run("Q", func(t *testing.T) { test(t, q) })
}

// randomInts returns n numbers below 2^bits, the same for the same arguments.
func randomInts(n, bits int) []*big.Int {
	source := rand.NewChaCha8([32]byte{byte(n), byte(n >> 8), byte(bits), byte(bits >> 8)})
	xs, buffer := make([]*big.Int, n), make([]byte, ceilDiv(bits, 8))
	for i := range xs {
		_, _ = source.Read(buffer)
		xs[i] = new(big.Int).SetBytes(buffer)
		xs[i].Rsh(xs[i], uint(8*len(buffer)-bits))
	}
	return xs
}

func randomList(g *Group, n int) List {
	xs := randomInts(n, 8*g.Size())
	return g.ListOf(parallel.Map(n, func(i int) Element { return g.FromInt(xs[i]) })...)
}

// check compares got with want modulo ±1, by math/big alone.
func check(t *testing.T, what string, got Element, want *big.Int) {
	t.Helper()
	m := got.group.modulus
	want = new(big.Int).Mod(want, m)
	if negated := new(big.Int).Sub(m, want); negated.Cmp(want) < 0 {
		want = negated
	}
	if !bytes.Equal(got.Bytes(), want.FillBytes(make([]byte, got.group.Size()))) {
		t.Fatalf("%s differs from math/big", what)
	}
}

func bigExp(x Element, e *big.Int) *big.Int { return new(big.Int).Exp(x.Int(), e, x.group.modulus) }

func edgeExponents(bits int) []*big.Int {
	return append(randomInts(2, bits), big.NewInt(0), big.NewInt(1), big.NewInt(2),
		twoTo(uint(bits-1)), mersenne(uint(bits)), twoTo(uint(bits)))
}

func TestElementArithmetic(t *testing.T) {
	inBothGroups(t, func(t *testing.T, g *Group) {
		xs := randomInts(2, 5000)
		x, y := g.FromInt(xs[0]), g.FromInt(xs[1].Neg(xs[1]))
		check(t, "One", g.One(), big.NewInt(1))
		check(t, "FromInt", x, xs[0])
		check(t, "FromInt of a negative", y, xs[1])
		check(t, "Mul", x.Mul(y), new(big.Int).Mul(xs[0], xs[1]))
		for _, e := range append(edgeExponents(256), randomInts(1, 5000)...) {
			check(t, "Exp", x.Exp(e), bigExp(x, e))
		}
		if inverse, ok := x.Inverse(); !ok || !inverse.Mul(x).Equal(g.One()) {
			t.Error("x/x is not 1")
		}
		if _, ok := g.FromInt(g.N()).Inverse(); ok {
			t.Error("N has an inverse")
		}
		if !x.Equal(g.FromInt(new(big.Int).Neg(xs[0]))) || x.Equal(y) {
			t.Error("Equal is not equality modulo ±1")
		}
		check(t, "x after its uses", x, xs[0])
	})
}

func TestColumnArithmetic(t *testing.T) {
	inBothGroups(t, func(t *testing.T, g *Group) {
		const n = inversionBatch + 3
		both := randomList(g, 2*n)
		xs, ys := both.Slice(0, n), both.Slice(n, 2*n)
		products := xs.Mul(ys)
		for i := range n {
			check(t, "Mul", products.At(i), new(big.Int).Mul(xs.At(i).Int(), ys.At(i).Int()))
		}
		if quotients, err := products.Div(ys); err != nil || !bytes.Equal(quotients.Bytes(), xs.Bytes()) {
			t.Errorf("Div does not undo Mul (error: %v)", err)
		}
		exps := edgeExponents(256)
		xs = xs.Slice(0, len(exps))
		powers, blinded := xs.Exp(exps[0]), xs.MulExp(g.NewBase(ys.At(0)), exps)
		for i, e := range exps {
			check(t, "Exp", powers.At(i), bigExp(xs.At(i), exps[0]))
			check(t, "MulExp", blinded.At(i), new(big.Int).Mul(xs.At(i).Int(), bigExp(ys.At(0), e)))
		}
	})
}

// The bases repeat, so that the expected value needs only a few powers.
func checkMultiExp(t *testing.T, g *Group, exps []*big.Int) {
	t.Helper()
	const distinct = 3
	bases, rows := randomList(g, distinct), make([]int, len(exps))
	var sums [distinct]big.Int
	for i, e := range exps {
		rows[i] = int(uint32(i) * 2654435761 >> 16 % distinct)
		sums[rows[i]].Add(&sums[rows[i]], e)
	}
	want := big.NewInt(1)
	for k := range sums {
		want.Mul(want, bigExp(bases.At(k), &sums[k]))
	}
	check(t, fmt.Sprintf("MultiExp of %d terms", len(exps)), bases.Pick(rows).MultiExp(exps), want)
}

func TestMultiExp(t *testing.T) {
	inBothGroups(t, func(t *testing.T, g *Group) {
		for _, n := range []int{0, 1, 2, 17, 400} {
			for _, bits := range []int{0, 1, 112, 254} {
				checkMultiExp(t, g, randomInts(n, bits))
			}
		}
		checkMultiExp(t, g, edgeExponents(128))
		checkMultiExp(t, g, append(randomInts(400, 64), edgeExponents(256)...))
	})
}

func TestMultiExpInSeveralBatches(t *testing.T) {
	_, q := defaultGroups(t)
	checkMultiExp(t, q, randomInts(multiExpBatch+1, 9))
}

func TestMultiExpOnAnyNumberOfCores(t *testing.T) {
	_, q := defaultGroups(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 3, 20} {
		runtime.GOMAXPROCS(cores)
		checkMultiExp(t, q, randomInts(2000, 61))
	}
}

func TestOnePlusN(t *testing.T) {
	p, _ := defaultGroups(t)
	base, large := p.OnePlusN(), randomInts(1, 1728)[0]
	check(t, "the base", base.Element(), new(big.Int).Add(p.N(), big.NewInt(1)))
	exps := []*big.Int{big.NewInt(0), big.NewInt(-1), large, new(big.Int).Neg(large), p.N(), randomInts(1, 2200)[0]}
	xs := randomList(p, len(exps))
	shifted := xs.MulExp(base, exps)
	for i, e := range exps {
		want := bigExp(base.Element(), e)
		check(t, "Exp", base.Exp(e), want)
		check(t, "MulExp", shifted.At(i), want.Mul(want, xs.At(i).Int()))
	}
	if base != p.OnePlusN() {
		t.Error("OnePlusN returned another pointer")
	}
}
