package residue

import (
	"math/big"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/tracemix/tmix/internal/modular"
)

// lengthStep is the multiple to which a Base rounds up exponents' lengths.
const lengthStep = 32

// A Base is an element that is raised to many exponents. It counts the lengths
// of those it meets, and builds a larger table of its powers whenever that
// would have paid for itself by now. A table takes at most 10 MB.
type Base struct {
	element Element
	encoded []byte
	table   atomic.Pointer[comb] // nil until one pays

	mu       sync.Mutex
	uses     map[int]int // how many exponents of each length were seen
	building bool
}

// NewBase returns x as a base. It is cheap: tables come with use.
func (g *Group) NewBase(x Element) *Base {
	g.mustBe(x.group)
	return &Base{element: x, encoded: x.Bytes(), uses: map[int]int{}}
}

// OnePlusN returns the base 1+N of ℙ, always the same one. Its powers are
// 1+eN, which needs no table and holds for negative e too.
func (g *Group) OnePlusN() *Base {
	if g.onePlusN == nil {
		panic("residue: OnePlusN needs the group modulo N²")
	}
	return g.onePlusN
}

// Element returns the base as an element.
func (b *Base) Element() Element { return b.element }

// Bytes returns the bytes of the base's element, which the caller must not change.
func (b *Base) Bytes() []byte { return b.encoded }

// Exp returns b^e. Unless b is [Group.OnePlusN], e must not be negative.
func (b *Base) Exp(e *big.Int) Element {
	b.expect(e)
	z := b.element.group.ring.New()
	b.raise(z, e)
	return Element{b.element.group, z}
}

// raise sets z to b^e, with the table as it is.
func (b *Base) raise(z modular.Residue, e *big.Int) {
	g := b.element.group
	switch table := b.table.Load(); {
	case b == g.onePlusN:
		x := new(big.Int).Mod(e, g.n)
		g.ring.SetBytes(z, x.Mul(x, g.n).Add(x, big.NewInt(1)).Bytes())
	case table != nil && e.BitLen() <= table.length():
		table.raise(z, e)
	default:
		copy(z, power(g.ring, b.element.value, e))
	}
}

// expect counts exponents that are about to be used, and builds a better table
// if they call for one. Other goroutines carry on with the old table meanwhile.
func (b *Base) expect(exps ...*big.Int) {
	if b == b.element.group.onePlusN {
		return
	}
	if shape, ok := b.plan(exps); ok {
		b.table.Store(newComb(b.element.group.ring, b.element.value, shape))
		b.mu.Lock()
		defer b.mu.Unlock()
		b.building = false
	}
}

// plan counts the exponents. If it returns a shape, the caller must build it.
func (b *Base) plan(exps []*big.Int) (shape combShape, ok bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	doubled := false
	for _, e := range exps {
		mustNotBeNegative(e)
		length := ceilDiv(e.BitLen(), lengthStep) * lengthStep
		b.uses[length]++
		doubled = doubled || b.uses[length] > 1 && bits.OnesCount(uint(b.uses[length])) == 1
	}
	if !doubled || b.building {
		return combShape{}, false
	}
	var current combShape
	if table := b.table.Load(); table != nil {
		current = table.combShape
	}
	entryBytes := b.element.group.ring.Words() * bits.UintSize / 8
	shape = bestShape(current, b.uses, maxTableBytes/entryBytes)
	b.building = shape != current
	return shape, b.building
}
