package proof

import (
	"slices"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// logarithms maps the encoding of a square of g^i, which is cheap to get, to i.
type logarithms map[[size]byte]int32

func newLogarithms(bound int) logarithms {
	table, list := make(logarithms, bound), powersOf(ristretto.G().Point(), bound)
	inChunks(bound, func(lo, hi int) {
		encodings := squares(list[lo:hi])
		for i := range hi - lo {
			table[[size]byte(encodings[i*size:])] = int32(lo + i)
		}
	})
	return table
}

// find appends each point's logarithm to found, or -1 if the table has none.
func (table logarithms) find(found []int, points []point) []int {
	for encoding := range slices.Chunk(squares(points), size) {
		logarithm, ok := table[[size]byte(encoding)]
		if !ok {
			logarithm = -1
		}
		found = append(found, int(logarithm))
	}
	return found
}
