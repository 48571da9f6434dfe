package curve

// A table holds, for each window w of a half exponent, the multiples
// k·2^(w·width)·p of one point p, for k from 1 to 2^(width-1). With it, any
// multiple of p takes two additions for each window, and no doubling.
type table struct {
	width   int
	entries []Point
}

func tableWindows(width int) int { return windowCount(halfBits, width) }

func tableSize(width int) int { return tableWindows(width) << (width - 1) }

// tableWidth returns the width, up to widest, for which making a table and
// using it so many times takes the fewest additions.
func tableWidth(uses, widest int) int {
	return min(widest, cheapestWidth(func(width int) int {
		return tableSize(width) + 2*tableWindows(width)*uses
	}))
}

// window returns the multiples for window w; that for k is at index k-1.
func (t *table) window(w int) []Point {
	size := 1 << (t.width - 1)
	return t.entries[w*size:][:size]
}

// startTables makes a table for each point, with only the entries whose k is a
// power of two. The rest are for [adder.fillWindows].
func (a *adder) startTables(points []Point, width int) []table {
	tables := make([]table, len(points))
	for i := range tables {
		tables[i] = table{width, make([]Point, tableSize(width))}
	}
	doubled := append([]Point(nil), points...)
	for bit := range tableWindows(width) * width {
		for i := range tables {
			tables[i].window(bit / width)[1<<(bit%width)-1] = doubled[i]
		}
		a.doubleAll(doubled)
	}
	return tables
}

// fillWindows completes windows lo to hi-1 of tables of one width.
func (a *adder) fillWindows(tables []table, lo, hi int) {
	for power := 2; power < len(tables[0].window(0)); power *= 2 {
		for i := range tables {
			for w := lo; w < hi; w++ {
				window := tables[i].window(w)
				for k := range power - 1 {
					a.add(&window[power+k], &window[power-1], &window[k])
				}
			}
		}
		a.flush()
	}
}

// entry returns what window w of h stands for, as a point and a sign.
func (t *table) entry(h half, w int) (p *Point, negative bool) {
	digit := h.digit(w, t.width)
	if digit == 0 {
		return &identity, false
	}
	return &t.window(w)[max(digit, -digit)-1], digit < 0
}

var identity Point

// A lookup asks for one multiple of a table's point.
type lookup struct {
	table    *table
	exponent exponent
}

// lookUp sets sums[i] to the multiple that lookups[i] asks for. There must be
// at least one, and all tables must have the same width.
func (a *adder) lookUp(sums []Point, lookups []lookup) {
	terms, negative := make([]Point, len(sums)), make([]bool, len(sums))
	addHalves := func(pick func(*exponent) half) {
		for w := range tableWindows(lookups[0].table.width) {
			// Fetching in a loop of its own lets the cache misses overlap.
			for i := range lookups {
				l := &lookups[i]
				p, minus := l.table.entry(pick(&l.exponent), w)
				terms[i], negative[i] = *p, minus != l.exponent.negative
			}
			for i := range sums {
				a.addSigned(&sums[i], &sums[i], &terms[i], negative[i])
			}
			a.flush()
		}
	}
	clear(sums)
	addHalves(func(e *exponent) half { return e.high })
	for i := range sums {
		sums[i] = lift(&sums[i])
	}
	addHalves(func(e *exponent) half { return e.low })
}

// multiple is [adder.lookUp] for one exponent alone.
func (t *table) multiple(e exponent) Point {
	var sum jacobian
	for w := range tableWindows(t.width) {
		low, high := signed(t.entry(e.low, w)), signed(t.entry(e.high, w))
		high = lift(&high)
		sum.AddMixed(&low).AddMixed(&high)
	}
	p := affine(&sum)
	return signed(&p, e.negative)
}
