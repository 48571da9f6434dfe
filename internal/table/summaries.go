package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A suspect is a row with some sign of being a total, a subtotal or a footer.
// No one sign is enough: a candidate may be called "Total Reform", an id may be
// a word, and a score may happen to be the sum of those above it.
type suspect struct {
	Row
	label        label // of its first cell
	foreign      bool  // it has no id like the others
	last         bool
	sums         match
	above, since int // the ballots above it: all, and those since the last summary
}

// checkSummaries doubts the rows that seem to sum up others, under any label.
func (g *grid) checkSummaries(rows []Row, p profile) {
	suspects, ballots := findSuspects(rows, p)
	var summaries tally
	var first Row
	for _, s := range suspects {
		if !s.isSummary(p, ballots) {
			if s.last && startsWithTotal.MatchString(s.first()) {
				g.notef("line %d starts like a row of totals, but is like a ballot otherwise, and is read as one", s.Line)
			}
		} else if summaries.add(s.Line); summaries.n == 1 {
			first = s.Row
		}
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

func findSuspects(rows []Row, p profile) (suspects []suspect, _ ordinary) {
	width := len(p.columns)
	all, run := newRunningSum(width), newRunningSum(width)
	ballots := ordinary{newRunningSum(width), make([]bool, width)}
	var numbers []cellNumber
	for i, r := range rows {
		numbers = p.numbers(numbers[:0], r)
		s := suspect{Row: r, foreign: p.isForeign(r), last: i == len(rows)-1, above: all.rows, since: run.rows}
		if p.key != 0 || s.foreign {
			s.label = labelOf(r.first())
		}
		id := p.key
		if s.label != noLabel {
			id = -1 // what seemed to be ids may be tallies
		}
		if s.sums = run.match(numbers, id); s.sums.equal == 0 && all.rows > run.rows {
			s.sums = all.match(numbers, id)
		}
		if s.foreign || s.last || s.label != noLabel || s.sums.equal > 0 {
			suspects = append(suspects, s)
		} else {
			ballots.add(numbers)
		}
		// A run that ended at every chance sum would be short, and make more of them.
		sums := s.sums.equal > 0 && (s.foreign || s.label != noLabel || s.sums.equal > 1 && s.sums.unequal == 0)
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

func (s suspect) isSummary(p profile, ballots ordinary) bool {
	// over counts its numbers above every ballot's, large those far above,
	// and marks those where ballots have only 0 or 1.
	var over, large, marks int
	for _, n := range p.numbers(nil, s.Row) {
		if peak := ballots.peak[n.column]; n.value > max(peak, 1) && ballots.rows > 1 && n.column != p.key {
			over++
			if peak <= 1 {
				marks++
			}
			if peak <= 1 || n.value > 2*peak && !p.columns[n.column].serial {
				large++
			}
		}
	}
	// It leaves blank what every ballot fills: anything, and what is no tally.
	var blank, gap bool
	for c, filled := range ballots.filled {
		if filled && c != p.key && isBlank(s.cell(c)) && ballots.rows > 0 {
			blank, gap = true, gap || !p.columns[c].numeric || p.columns[c].serial
		}
	}
	sums, labelled := s.sums.equal > 0, s.label != noLabel
	switch {
	case s.label == bareLabel && (s.last || s.foreign || blank || strings.ContainsAny(s.first(), "0123456789") && p.key < 0 && s.counts(p, gap)),
		sums && (labelled || s.foreign && over > 0 || over > 0 && slices.ContainsFunc(s.Cells, isBareLabel)),
		sums && over > 0 && (gap || s.sums.rows > 2 && s.sums.unequal == 0) && (s.sums.equal > 1 && large > 0 || s.sums.equal > 2 && over > 1 || marks > 0 && s.last && s.sums.rows > 4),
		gap && marks > 1:
		return true
	case s.foreign:
		phrase := strings.ContainsAny(strings.TrimSpace(s.first()), " :")
		return marks > 0 || large > 1 || gap && large > 0 || blank && (labelled || phrase && s.filled() == 1) ||
			labelled && large > 0 || (labelled || s.filled() <= 2) && s.counts(p, gap)
	}
	return labelled && (p.key < 0 && large > 0 || s.counts(p, gap) && (p.key < 0 || gap))
}

func isBareLabel(cell string) bool { return labelOf(cell) == bareLabel }

var wholeNumber = regexp.MustCompile(`\b\d+\b`)

// counts reports whether the row holds the number of ballots above it, in a
// place where that is unlikely to be a vote.
func (s suspect) counts(p profile, gap bool) bool {
	for c, cell := range s.Cells {
		if _, ok := parseNumber(cell); ok && c < len(p.columns) && p.columns[c].numeric && !gap {
			continue
		}
		if c < len(p.columns) && p.columns[c].form.digits && !p.columns[c].numeric && formOf(cell) == p.columns[c].form {
			continue // a code, such as "Ward 3"
		}
		if n, _ := strconv.Atoi(wholeNumber.FindString(cell)); n > 1 && (n == s.above || n == s.since) {
			return true
		}
	}
	return false
}
