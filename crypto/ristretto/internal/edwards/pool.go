package edwards

import (
	"slices"
	"sync"
)

// A Pool lends room to work in. With a million rows in memory, every
// collection that this saves is a walk over them all.
type Pool[T any] struct{ free sync.Pool }

// Borrow returns n values, which are as their last user left them.
func (p *Pool[T]) Borrow(n int) (room []T, giveBack func()) {
	kept, _ := p.free.Get().(*[]T)
	if kept == nil {
		kept = new([]T)
	}
	*kept = slices.Grow((*kept)[:0], n)[:n]
	return *kept, func() { p.free.Put(kept) }
}
