package crowd

import (
	"cmp"
	"slices"
)

// spareWork is how many cells may be visited for cohorts, beyond one visit to
// each for every question. It keeps the analysis linear in the queries' size,
// although q questions can make 2^q cohorts.
const spareWork = 1 << 21

const notAsked = -1

// A cohort is the rows that exactly the same questions ask about.
type cohort struct {
	rows    int
	classes [][]uint16 // of those questions; nil stands for every question
}

// newCohorts sorts the asked rows of s into cohorts. A cohort costs width for
// each of its questions. Those that cannot be afforded become one, as if every
// question asked about them, which can only lower a crowd.
func newCohorts(s *side, width int) (cohortOf []int32, cohorts []cohort) {
	rows := len(s.cellOf)
	var alike partition
	alike.reset(rows)
	depths := make([]int32, rows) // how many questions ask about each row
	marks := make([]uint16, rows)
	for _, q := range s.questions {
		clear(marks)
		q.mark(marks)
		alike.split(marks)
		for row, mark := range marks {
			depths[row] += int32(mark)
		}
	}

	var leaders []int // the first row of each cohort
	members := make([]int32, alike.parts)
	for row, part := range alike.of {
		if members[part] == 0 && depths[row] > 0 {
			leaders = append(leaders, row)
		}
		members[part]++
	}
	slices.SortFunc(leaders, func(a, b int) int {
		return cmp.Or(cmp.Compare(depths[a], depths[b]), cmp.Compare(a, b))
	})
	kept := 0
	for allowance := len(s.questions) + spareWork/width; kept < len(leaders); kept++ {
		if allowance -= int(depths[leaders[kept]]); allowance < 0 {
			break
		}
	}

	cohorts = make([]cohort, min(kept+1, len(leaders)))
	cohortOfPart := slices.Repeat([]int32{notAsked}, alike.parts)
	for i, row := range leaders {
		part, id := alike.of[row], min(i, kept)
		cohortOfPart[part] = int32(id)
		cohorts[id].rows += int(members[part])
	}
	for _, q := range s.questions {
		clear(marks)
		q.mark(marks)
		for id, row := range leaders[:kept] {
			if marks[row] == 1 {
				cohorts[id].classes = append(cohorts[id].classes, q.classes)
			}
		}
	}
	cohortOf = alike.of
	for row, part := range alike.of {
		cohortOf[row] = cohortOfPart[part]
	}
	return cohortOf, cohorts
}
