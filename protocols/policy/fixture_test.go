package policy_test

import (
	"math/rand/v2"
	"slices"

	"github.com/tracemix/tmix/protocols/policy"
)

// span returns rows first to last, which count from 1, as indexes.
func span(first, last int) []int {
	var rows []int
	for row := first; row <= last; row++ {
		rows = append(rows, row-1)
	}
	return rows
}

// set puts the members in class 1, and the other rows in class 0.
func set(rows int, members []int) []uint16 {
	classes := make([]uint16, rows)
	for _, row := range members {
		classes[row] = 1
	}
	return classes
}

// groups makes consecutive classes of these sizes.
func groups(sizes ...int) []uint16 {
	var classes []uint16
	for class, size := range sizes {
		classes = append(classes, slices.Repeat([]uint16{uint16(class)}, size)...)
	}
	return classes
}

func in(asked []int, classes []uint16) policy.Query {
	return policy.Query{Kind: policy.TraceIn, Asked: asked, Classes: classes}
}

func out(asked []int, classes []uint16) policy.Query {
	return policy.Query{Kind: policy.TraceOut, Asked: asked, Classes: classes}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// some draws up to n different rows.
func some(r *rand.Rand, rows, n int) []int {
	drawn := make([]int, n)
	for i := range drawn {
		drawn[i] = r.IntN(rows)
	}
	slices.Sort(drawn)
	return slices.Compact(drawn)
}

// scattered deals the rows at random into n classes of equal size.
func scattered(r *rand.Rand, rows, n int) []uint16 {
	classes := make([]uint16, rows)
	for i, row := range r.Perm(rows) {
		classes[row] = uint16(i % n)
	}
	return classes
}

// someBooths makes a set of whole booths, which has booth 0 and not booth 1.
func someBooths(r *rand.Rand, booths []uint16) []uint16 {
	chosen := []uint16{1, 0}
	for range slices.Max(booths) {
		chosen = append(chosen, uint16(r.IntN(2)))
	}
	classes := make([]uint16, len(booths))
	for row, booth := range booths {
		classes[row] = chosen[booth]
	}
	return classes
}
