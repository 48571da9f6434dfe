package crowd

import "slices"

// A partition divides items into parts numbered from 0, none of them empty.
type partition struct {
	of    []int32 // each item's part
	parts int

	order, starts, lastLabel, renamed []int32 // scratch space for split
}

// reset puts n items, at least one, in a single part.
func (p *partition) reset(n int) {
	p.of, p.parts = zeroed(p.of, n), 1
}

// split divides every part by its items' labels. It takes linear time whatever
// the labels are, as it sorts by counting and hashes nothing.
func (p *partition) split(labels []uint16) {
	if p.parts == len(p.of) {
		return
	}
	p.starts = zeroed(p.starts, int(slices.Max(labels))+2)
	for _, label := range labels {
		p.starts[int(label)+1]++
	}
	for label := 1; label < len(p.starts); label++ {
		p.starts[label] += p.starts[label-1]
	}
	p.order = zeroed(p.order, len(labels))
	for item, label := range labels {
		p.order[p.starts[label]] = int32(item)
		p.starts[label]++
	}

	p.lastLabel, p.renamed = zeroed(p.lastLabel, p.parts), zeroed(p.renamed, p.parts)
	p.parts = 0
	for _, item := range p.order {
		old, label := p.of[item], int32(labels[item])+1
		if p.lastLabel[old] != label {
			p.lastLabel[old], p.renamed[old] = label, int32(p.parts)
			p.parts++
		}
		p.of[item] = p.renamed[old]
	}
}

// zeroed returns n zero values, in the memory of s if they fit.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
