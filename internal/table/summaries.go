package table

import "slices"

// A suspect is a row with some sign of being a total, a subtotal or a footer.
// No one sign is enough: a candidate may be called "Total Reform", an id may be
// a word, and a score may happen to be the sum of those above it.
type suspect struct {
	Row
	label        label // of its first cell
	foreign      bool  // it has no id like the others
	last         bool
	sums         match
	tallest      float64 // of its numbers, but for its id
	heavy        int     // its numbers too large for a rank or a score, in columns of 0 and 1
	above, since int     // the ballots above it: all, and those since the last summary
}

// checkSummaries doubts the rows that seem to sum up others, under any label.
func (g *grid) checkSummaries(rows []Row, p profile) {
	suspects, ballots := findSuspects(rows, p)
	var summaries, headers tally
	var first Row
	for _, s := range suspects {
		if s.isOtherHeader(p) {
			headers.add(s.Line)
		} else if !s.isSummary(p, ballots) {
			if s.last && startsWithTotal.MatchString(s.first()) {
				g.notef("line %d starts like a row of totals, but is like a ballot otherwise, and is read as one", s.Line)
			}
		} else if summaries.add(s.Line); summaries.n == 1 {
			first = s.Row
		}
	}
	if headers.n > 0 {
		g.doubtf(joinRemedy, "%v looks like a second header, with other names", headers)
	}
	if summaries.n > 0 {
		g.doubtf(skipRemedy, "%v looks like a total or a footer, not a ballot: it starts with %s", summaries, quote(first.first()))
	}
}

// ordinary describes the rows that are no suspects.
type ordinary struct {
	*runningSum
	filled []bool // the columns that none of them leaves blank
}

// highestScore is the top of the usual scales.
const highestScore = 10

func findSuspects(rows []Row, p profile) (suspects []suspect, _ ordinary) {
	width := len(p.columns)
	all, run := newRunningSum(width), newRunningSum(width)
	ballots := ordinary{newRunningSum(width), make([]bool, width)}
	var numbers []cellNumber
	for i, r := range rows {
		numbers = p.numbers(numbers[:0], r)
		s := suspect{Row: r, foreign: p.isForeign(r), last: i == len(rows)-1, above: all.rows, since: run.rows}
		if p.key != 0 || s.foreign {
			s.label = p.labelOfRow(r)
		}
		id := p.key
		if s.label != noLabel {
			id = -1 // what seemed to be ids may be tallies
		}
		if s.sums = run.match(numbers, id); !s.sums.several && all.rows > run.rows {
			if whole := all.match(numbers, id); whole.several {
				s.sums = whole
			}
		}
		for _, n := range numbers {
			if n.column != p.key {
				s.tallest = max(s.tallest, n.value)
			}
			if n.value > float64(max(width, highestScore)) && p.columns[n.column].marks {
				s.heavy++
			}
		}
		if s.foreign || s.last || s.label != noLabel || s.sums.several || s.heavy > 1 {
			suspects = append(suspects, s)
		} else {
			ballots.add(numbers)
		}
		// A run that ended at every chance sum would be short, and make more of them.
		sums := s.sums.several && (s.foreign || s.label != noLabel || s.sums.equal > 1 && s.sums.unequal == 0)
		if sums || s.label == bareLabel || s.foreign && s.label != noLabel {
			run = newRunningSum(width)
			continue
		}
		all.add(numbers)
		run.add(numbers)
	}
	for c := range width {
		next := 0
		ballots.filled[c] = !slices.ContainsFunc(rows, func(r Row) bool {
			if next < len(suspects) && suspects[next].Line == r.Line {
				next++
				return false
			}
			return isBlank(r.cell(c))
		})
	}
	return suspects, ballots
}
