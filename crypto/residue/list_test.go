package residue

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
)

func checkParse(t *testing.T, g *Group) {
	encode := func(x *big.Int) []byte { return x.FillBytes(make([]byte, g.Size())) }
	half := new(big.Int).Rsh(g.modulus, 1)
	good := slices.Concat(randomList(g, 98).Bytes(), encode(big.NewInt(1)), encode(half))
	if l, err := g.Parse(good); err != nil || l.Len() != 100 || &l.Bytes()[0] != &good[0] {
		t.Fatalf("good elements: error %v, or a copy", err)
	}
	if l, err := g.Parse(nil); err != nil || l.Len() != 0 {
		t.Errorf("no elements: error %v, length %d", err, l.Len())
	}
	refuses := func(data []byte, want string) {
		t.Helper()
		if _, err := g.Parse(data); err == nil || err.Error() != want {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// A second bad element follows, which must not be the one named.
	refusesValue := func(x *big.Int, why string) {
		t.Helper()
		refuses(slices.Concat(good, encode(x), good, encode(g.modulus)), "element 101 "+why)
	}
	refuses(good[:g.Size()+5], fmt.Sprintf("element 2 is cut short: it has 5 of %d bytes", g.Size()))
	refusesValue(g.modulus, "is not below the modulus")
	refusesValue(mersenne(uint(8*g.Size())), "is not below the modulus")
	refusesValue(new(big.Int).Add(half, big.NewInt(1)), "is the larger of x and -x")
	refusesValue(new(big.Int).Sub(g.modulus, big.NewInt(1)), "is the larger of x and -x")
	refusesValue(new(big.Int), "is a multiple of N")
	if g.onePlusN != nil {
		refusesValue(g.n, "is a multiple of N")
		refusesValue(new(big.Int).Mul(g.n, new(big.Int).Rsh(g.n, 1)), "is a multiple of N")
	}
}

func TestParse(t *testing.T) { inBothGroups(t, checkParse) }

func TestRearranging(t *testing.T) {
	p, _ := defaultGroups(t)
	l := randomList(p, 4)
	want := slices.Concat(l.At(2).Bytes(), l.At(3).Bytes(), l.At(0).Bytes())
	for name, got := range map[string]List{
		"Pick":    l.Pick([]int{2, 3, 0}),
		"ListOf":  p.ListOf(l.At(2), l.At(3), l.At(0)),
		"Concat":  p.Concat(l.Slice(2, 4), List{}, l.Slice(0, 1)),
		"Restore": p.Restore(want),
	} {
		if got.Group() != p || got.Len() != 3 || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("%s gave another list", name)
		}
	}
}

func TestReduce(t *testing.T) {
	p, q := defaultGroups(t)
	l := randomList(p, 20)
	reduced, err := q.Parse(q.Reduce(l).Bytes())
	if err != nil {
		t.Fatal(err)
	}
	for i := range l.Len() {
		check(t, "Reduce", reduced.At(i), l.At(i).Int())
	}
}

func TestDivNamesTheDivisorWithoutInverse(t *testing.T) {
	p, _, err := New(times(DefaultModulus(), firstLargePrime))
	if err != nil {
		t.Fatal(err)
	}
	factor := p.ListOf(p.FromInt(big.NewInt(firstLargePrime)))
	l := p.Concat(randomList(p, inversionBatch+2), factor, factor)
	const want = "element 515 has no inverse: it shares a factor with N"
	if _, err := l.Div(l); err == nil || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}

// Mistakes must panic in the caller's goroutine, before any work is shared out.
func TestMistakesPanic(t *testing.T) {
	p, q := defaultGroups(t)
	l, negative := randomList(p, 2), []*big.Int{big.NewInt(1), big.NewInt(-1)}
	for i, c := range []struct {
		want    string
		mistake func()
	}{
		{"different groups", func() { p.One().Mul(q.One()) }},
		{"different groups", func() { l.Mul(q.Reduce(l)) }},
		{"modulo the list's N", func() { p.Reduce(l) }},
		{"modulo N²", func() { q.OnePlusN() }},
		{"2 elements is paired with 1", func() { l.MultiExp(negative[:1]) }},
		{"negative exponent", func() { l.Exp(negative[1]) }},
		{"negative exponent", func() { l.MultiExp(negative) }},
		{"negative exponent", func() { l.MulExp(p.NewBase(l.At(0)), negative) }},
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, c.want) {
					t.Errorf("case %d: got panic %q, want %q", i, got, c.want)
				}
			}()
			c.mistake()
		}()
	}
}

// One digest for all kernels and processors shows that they give the same bytes.
func TestPinnedBytes(t *testing.T) {
	p, q := defaultGroups(t)
	digest, exps := sha256.New(), randomInts(50, 256)
	for _, g := range []*Group{p, q} {
		l := randomList(g, len(exps))
		digest.Write(l.MulExp(g.NewBase(l.At(0)), exps).Exp(exps[0]).Bytes())
		digest.Write(l.MultiExp(exps).Bytes())
	}
	const want = "5bdbb0c2b918e86e080eccc3cdd8d82a35e49889b04c6ddcbc1d413dabae65c3"
	if got := hex.EncodeToString(digest.Sum(nil)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
