package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// oddities are the ways in which a suspect differs from the ballots.
type oddities struct {
	over, large, marks int  // its numbers above every ballot's; far above; and where ballots have only 0 or 1
	blank, gap         bool // it leaves blank what every ballot fills; and that is no tally
	misplaced          bool // it has a number where ballots have words, or a share where they have numbers
	counts             bool // it holds the number of ballots above it, where that is hardly a vote
}

var wholeNumber = regexp.MustCompile(`\b\d+\b`)

func (s suspect) oddities(p profile, ballots ordinary) (is oddities) {
	for _, n := range p.numbers(nil, s.Row) {
		if peak := ballots.peak[n.column]; n.value > max(peak, 1) && ballots.rows > 1 && n.column != p.key {
			is.over++
			if peak <= 1 {
				is.marks++
			}
			if peak <= 1 || n.value > 2*peak && !p.columns[n.column].serial {
				is.large++
			}
		}
	}
	for c, column := range p.columns {
		if ballots.filled[c] && ballots.rows > 0 && c != p.key && isBlank(s.cell(c)) {
			is.blank, is.gap = true, is.gap || !column.numeric || column.serial
		}
	}
	for c, column := range p.columns {
		cell := s.cell(c)
		is.misplaced = is.misplaced || column.numeric && strings.HasSuffix(cell, "%")
		if _, number := parseNumber(cell); number && column.numeric && !is.gap || !column.numeric && column.form.digits && formOf(cell) == column.form {
			continue // a score, or a code such as "Ward 3"
		} else if number && !column.form.digits && column.shapes[shape(cell)] < 3 && ballots.rows > 2 {
			is.misplaced = true
		}
		n, _ := strconv.Atoi(wholeNumber.FindString(cell))
		is.counts = is.counts || n > 1 && (n == s.above || n == s.since)
	}
	return is
}

func (s suspect) isSummary(p profile, ballots ordinary) bool {
	is, first := s.oddities(p, ballots), strings.TrimSpace(s.first())
	hasID := p.key >= 0 && !s.foreign
	switch {
	case s.label == bareLabel && (s.last || s.foreign || is.blank || is.counts && !hasID): // Total: 12
		return true
	case s.label != noLabel && (s.sums.several || s.foreign && is.blank || !hasID && is.large > 0 || is.counts && (!hasID || is.gap)): // County total
		return true
	case is.marks > 1 && (is.gap || s.heavy > 1), is.counts && is.misplaced && s.last && !hasID:
		return true
	case s.sums.several && is.over > 0 && (s.foreign || slices.ContainsFunc(s.Cells, isBareLabel) || s.isUnlikelyByChance(is)):
		return true
	case !s.foreign:
		return false
	case s.filled() == 1: // End of report
		return is.counts || is.blank && (strings.ContainsAny(first, " :") || s.last && len(s.Cells) == 1)
	}
	return is.marks > 0 || is.large > 1 || is.counts && s.filled() == 2 ||
		is.gap && (is.large > 0 || is.misplaced || s.sums.equal > 1 && s.sums.unequal == 0 && s.sums.rows > 1)
}

// isUnlikelyByChance judges a row that has nothing against it but its sums.
func (s suspect) isUnlikelyByChance(is oddities) bool {
	m := s.sums
	return (is.gap || m.rows > 2 && m.unequal == 0) &&
		(m.equal > 1 && is.large > 0 || m.equal > 2 && is.over > 1 || is.marks > 0 && s.last && m.rows > 4 && !is.blank && s.tallest > 2)
}

func isBareLabel(cell string) bool { return labelOf(cell) == bareLabel }

// isOtherHeader reports whether the row has new words throughout, two of them
// where ballots have digits, as a joined file's header in another language does.
func (s suspect) isOtherHeader(p profile) bool {
	overDigits := 0
	for c, column := range p.columns {
		cell := s.cell(c)
		if isBlank(cell) || formOf(cell).digits || column.shapes[shape(cell)] > 1 {
			return false
		}
		if column.form.digits {
			overDigits++
		}
	}
	return s.foreign && s.above > 0 && !s.last && overDigits > 1
}
