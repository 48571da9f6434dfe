package edwards

// A Combination is a few scalars, made ready to weigh many rows of points, in
// variable time.
type Combination []step

// A step doubles the sum, and then adds or subtracts one point.
type step struct {
	doublings, point int
	negate           uint64
}

const noPoint = -1

// NewCombination lays out the scalars' digits along one chain of doublings.
func NewCombination(scalars []Signed) (c Combination) {
	digits, length := make([][]int8, len(scalars)), 0
	for k := range scalars {
		digits[k] = scalars[k].nonAdjacent()
		length = max(length, len(digits[k]))
	}
	doublings := 0
	for position := length - 1; position >= 0; position-- {
		doublings += min(len(c), 1)
		for k, own := range digits {
			if position < len(own) && own[position] != 0 {
				c = append(c, step{doublings, k, uint64(own[position]) >> 63})
				doublings = 0
			}
		}
	}
	return append(c, step{doublings, noPoint, 0})
}

// Sums sets each sums[i] to the sum of row i's points, each times its scalar.
// rows holds one row after another.
func (c Combination) Sums(sums []Extended, rows []Niels) {
	setIdentity(sums)
	width := len(rows) / len(sums)
	inGangs(sums, func(lo int, g *gang) {
		var a addends
		for _, s := range c {
			g.double(s.doublings)
			if s.point == noPoint {
				continue
			}
			for lane := range g.points {
				a.points[lane], a.negate[lane] = &rows[(lo+lane)*width+s.point], s.negate
			}
			g.add(&a)
		}
	})
}
