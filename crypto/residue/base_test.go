package residue

import (
	"math/big"
	"math/bits"
	"sync"
	"testing"
)

func tableBytes(b *Base) int {
	table := b.table.Load()
	if table == nil {
		return 0
	}
	return table.entries() * table.ring.Words() * bits.UintSize / 8
}

func TestCombShapes(t *testing.T) {
	inBothGroups(t, func(t *testing.T, g *Group) {
		x, z := randomList(g, 1).At(0), g.One()
		for _, shape := range []combShape{{1, 2, 1}, {1, 5, 13}, {20, 4, 1}, {3, 7, 6}} {
			table := newComb(g.ring, x.value, shape)
			for _, e := range append(edgeExponents(shape.length()-1), mersenne(uint(shape.length()))) {
				table.raise(z.value, e)
				check(t, "a power from the table", z, bigExp(x, e))
			}
		}
	})
}

func TestTablesGrowWithUse(t *testing.T) {
	p, _ := defaultGroups(t)
	x := randomList(p, 1).At(0)
	base, exps := p.NewBase(x), randomInts(3, 256)
	for i, e := range exps {
		check(t, "an early power", base.Exp(e), bigExp(x, e))
		if size := tableBytes(base); size > i*50_000 {
			t.Errorf("use %d built a table of %d bytes", i+1, size)
		}
	}

	base.expect(randomInts(100_000, 256)...)
	table := base.table.Load()
	if size := tableBytes(base); size < maxTableBytes/2 || size > maxTableBytes {
		t.Errorf("after heavy use the table has %d bytes", size)
	}
	for _, e := range append(edgeExponents(256), randomInts(4, 700)...) {
		check(t, "a late power", base.Exp(e), bigExp(x, e))
	}
	if base.table.Load() != table {
		t.Error("a few long exponents changed the table")
	}
}

func TestBaseGrowsUnderConcurrentUse(t *testing.T) {
	_, q := defaultGroups(t)
	x := randomList(q, 1).At(0)
	base := q.NewBase(x)
	exps := [][]*big.Int{randomInts(60, 256), randomInts(61, 256), randomInts(60, 512), randomInts(60, 30)}
	powers := make([][]Element, len(exps))
	var users sync.WaitGroup
	for k := range exps {
		users.Go(func() {
			for _, e := range exps[k] {
				powers[k] = append(powers[k], base.Exp(e))
			}
		})
	}
	users.Wait()
	for k := range exps {
		for i, e := range exps[k] {
			check(t, "a concurrent power", powers[k][i], bigExp(x, e))
		}
	}
	if tableBytes(base) == 0 {
		t.Error("no table was built")
	}
}
