package engine

// CountRowChecks returns a count of the rows whose proofs the machine verifies from now on.
func (m *Machine) CountRowChecks() *int {
	counter := &rowCounter{Scheme: m.scheme}
	m.scheme = counter
	return &counter.verified
}

type rowCounter struct {
	Scheme
	verified int
}

func (c *rowCounter) CheckRows(rows []*SealedRow, trusted bool) {
	if !trusted {
		c.verified += len(rows)
	}
	c.Scheme.CheckRows(rows, trusted)
}
