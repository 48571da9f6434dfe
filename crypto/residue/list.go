package residue

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/tracemix/tmix/internal/modular"
	"github.com/tracemix/tmix/internal/parallel"
)

// cheapGrain is how many elements a core takes at a time when each costs only
// a few multiplications.
const cheapGrain = 64

// A List is an immutable sequence of elements of one [Group]. It holds nothing
// but their bytes, end to end. The zero value is empty and has no group.
type List struct {
	group *Group
	data  []byte
}

// Parse checks that data is a whole number of elements, each in its one valid
// form. An error names the first bad element, counting from 1. The list shares
// data, which must not change afterwards.
func (g *Group) Parse(data []byte) (List, error) {
	if len(data)%g.Size() != 0 {
		return List{}, fmt.Errorf("element %d is cut short: it has %d of %d bytes",
			len(data)/g.Size()+1, len(data)%g.Size(), g.Size())
	}
	l := g.Restore(data)
	err := firstError(l.Len(), cheapGrain, func(lo, hi int) error {
		x, remainder, zero := g.modN.New(), make([]byte, g.Size()), make([]byte, g.Size())
		for i := lo; i < hi; i++ {
			element := l.bytesAt(i)
			if bytes.Compare(element, g.limit) >= 0 {
				return fmt.Errorf("element %d is not below the modulus", i+1)
			}
			if bytes.Compare(element, g.half) > 0 {
				return fmt.Errorf("element %d is the larger of x and -x", i+1)
			}
			g.modN.SetBytes(x, element)
			if g.modN.FillBytes(remainder, x); bytes.Equal(remainder, zero) {
				return fmt.Errorf("element %d is a multiple of N", i+1)
			}
		}
		return nil
	})
	if err != nil {
		return List{}, err
	}
	return l, nil
}

// Restore is [Group.Parse] without its checks, for bytes that passed them before.
func (g *Group) Restore(data []byte) List { return List{g, data[:len(data):len(data)]} }

// ListOf returns a list of the given elements.
func (g *Group) ListOf(elements ...Element) List {
	return g.fill(len(elements), cheapGrain, func(z modular.Residue, i int) {
		g.mustBe(elements[i].group)
		copy(z, elements[i].value)
	})
}

// Concat returns the lists, one after another.
func (g *Group) Concat(lists ...List) List {
	parts := make([][]byte, len(lists))
	for i, l := range lists {
		if l.Len() > 0 {
			g.mustBe(l.group)
		}
		parts[i] = l.data
	}
	return g.Restore(bytes.Join(parts, nil))
}

// Reduce takes each element of a list of ℙ modulo N. The receiver is ℚ.
func (g *Group) Reduce(l List) List {
	if l.Len() > 0 && l.group.modN != g.ring {
		panic("residue: Reduce needs the group modulo the list's N")
	}
	return g.fill(l.Len(), cheapGrain, func(z modular.Residue, i int) {
		g.ring.SetBytes(z, l.bytesAt(i))
	})
}

// Group returns the group of the elements.
func (l List) Group() *Group { return l.group }

// Len returns the number of elements.
func (l List) Len() int {
	if l.group == nil {
		return 0
	}
	return len(l.data) / l.group.Size()
}

// Bytes returns the list's own bytes, which the caller must not change.
func (l List) Bytes() []byte { return l.data }

// At returns element i, counting from 0.
func (l List) At(i int) Element {
	z := l.group.ring.New()
	l.load(z, i)
	return Element{l.group, z}
}

// Slice returns elements lo to hi-1, without copying them.
func (l List) Slice(lo, hi int) List {
	size := l.group.Size()
	return l.group.Restore(l.data[lo*size : hi*size])
}

// Pick returns the list whose element j is l's element rows[j].
func (l List) Pick(rows []int) List {
	picked := l.group.newList(len(rows))
	for j, i := range rows {
		copy(picked.bytesAt(j), l.bytesAt(i))
	}
	return picked
}

func (l List) bytesAt(i int) []byte {
	size := l.group.Size()
	return l.data[i*size : (i+1)*size]
}

func (l List) load(z modular.Residue, i int) { l.group.ring.SetBytes(z, l.bytesAt(i)) }

func (g *Group) newList(n int) List { return List{g, make([]byte, n*g.Size())} }

// fill returns a list of n elements, each of which compute writes to z.
func (g *Group) fill(n, grain int, compute func(z modular.Residue, i int)) List {
	l := g.newList(n)
	parallel.For(n, grain, func(lo, hi int) {
		z := g.ring.New()
		for i := lo; i < hi; i++ {
			compute(z, i)
			g.encode(l.bytesAt(i), z)
		}
	})
	return l
}

// firstError is parallel.For for a body that can fail. It returns the error of
// the lowest range, so that all parties give the same reason.
func firstError(n, grain int, body func(lo, hi int) error) error {
	errs := make([]error, ceilDiv(n, grain))
	parallel.For(n, grain, func(lo, hi int) { errs[lo/grain] = body(lo, hi) })
	return cmp.Or(errs...)
}
