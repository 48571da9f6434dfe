package curve

import "slices"

const (
	firstStage  = 40      // exponents tried with the smallest tables
	stageGrowth = 8       // how much further each later stage reaches
	matchWidth  = 10      // of the widest tables
	matchPoints = 1 << 16 // table entries that a core holds at a time: 6 MB
	matchRound  = 128     // lookups that share their inversions, if rows are few
)

// Match returns, for each row i, the first ℓ for which bases[i]^exponents[ℓ]
// is targets[i], or -1 if there is none. A row's cost grows with its ℓ, so the
// likeliest exponents should come first.
func Match(bases, targets []Point, exponents []Scalar) []int {
	mustPair(len(bases), len(targets))
	m := matcher{bases, targets, newExponents(exponents), slices.Repeat([]int{-1}, len(bases))}
	open := make([]int, len(bases))
	for i := range open {
		open[i] = i
	}
	// Each row gets a table. The exponents are tried in stages, so that only
	// rows that outlast the early ones pay for a large table.
	for from, to := 0, firstStage; from < len(exponents); from, to = to, to*stageGrowth {
		to = min(to, len(exponents))
		width := tableWidth(ceilDiv(to-from+1, 2), matchWidth)
		inBatches(len(open), matchPoints/tableSize(width), func(lo, hi int) {
			withAdder(func(a *adder) { m.try(a, open[lo:hi], from, to, width) })
		})
		open = slices.DeleteFunc(open, func(row int) bool { return m.found[row] >= 0 })
	}
	return m.found
}

type matcher struct {
	bases, targets []Point
	exponents      []exponent
	found          []int
}

// try searches the exponents from index from up to to, for the given rows.
func (m *matcher) try(a *adder, rows []int, from, to, width int) {
	type candidate struct {
		row   int
		table *table
	}
	bases := make([]Point, len(rows))
	for i, row := range rows {
		bases[i] = m.bases[row]
	}
	tables := a.startTables(bases, width)
	a.fillWindows(tables, 0, tableWindows(width))
	open := make([]candidate, len(rows))
	for i, row := range rows {
		open[i] = candidate{row, &tables[i]}
	}

	powers := make([]Point, max(len(rows), matchRound))
	lookups := make([]lookup, 0, len(powers))
	for from < to && len(open) > 0 {
		count := min(max(1, matchRound/len(open)), to-from)
		lookups = lookups[:0]
		for _, c := range open {
			for _, e := range m.exponents[from : from+count] {
				lookups = append(lookups, lookup{c.table, e})
			}
		}
		a.lookUp(powers[:len(lookups)], lookups)
		for i, c := range open {
			if k := slices.Index(powers[i*count:][:count], m.targets[c.row]); k >= 0 {
				m.found[c.row] = from + k
			}
		}
		open = slices.DeleteFunc(open, func(c candidate) bool { return m.found[c.row] >= 0 })
		from += count
	}
}
