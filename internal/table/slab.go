package table

// A slab hands out the cells of many rows from few allocations.
type slab struct {
	free []string
	size int
}

func (s *slab) take(n int) []string {
	const largest = 1 << 13
	if s.free == nil || len(s.free) < n {
		s.size = min(2*s.size+16, largest)
		s.free = make([]string, max(n, s.size))
	}
	cells := s.free[:n:n]
	s.free = s.free[n:]
	return cells
}

func (s *slab) pick(r Row, columns []int) []string {
	cells := s.take(len(columns))
	for i, c := range columns {
		cells[i] = r.cell(c)
	}
	return cells
}
