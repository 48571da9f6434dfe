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

// separate puts each item in a part of its own.
func (p *partition) separate() {
	for item := range p.of {
		p.of[item] = int32(item)
	}
	p.parts = len(p.of)
}

// split divides every part by its items' labels. It takes linear time whatever
// the labels are, as it hashes nothing.
func (p *partition) split(labels []uint16) {
	if p.parts == len(p.of) {
		return
	}
	if kinds := int(slices.Max(labels)) + 1; p.parts <= 2*len(p.of)/kinds {
		p.splitByTable(labels, kinds)
	} else {
		p.splitBySorting(labels, kinds)
	}
}

// splitByTable is the faster way, but needs room for every part and label. It
// numbers the parts by their first items.
func (p *partition) splitByTable(labels []uint16, kinds int) {
	p.renamed = zeroed(p.renamed, p.parts*kinds)
	of, renamed, parts := p.of, p.renamed, int32(0)
	for item, label := range labels {
		name := &renamed[int(of[item])*kinds+int(label)] // from 1, or 0 if unused
		if *name == 0 {
			parts++
			*name = parts
		}
		of[item] = *name - 1
	}
	p.parts = int(parts)
}

func (p *partition) splitBySorting(labels []uint16, kinds int) {
	p.starts = zeroed(p.starts, kinds+1)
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
