package table

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// checkDashes doubts a rule, as reports draw under a header. A vote may be "-",
// so the row needs a dash for its id, or a longer one than any ballot holds.
func (g *grid) checkDashes(rows []Row, p profile) {
	var drawn []Row
	for _, r := range rows {
		if longestDash(r) != "" {
			drawn = append(drawn, r)
		}
	}
	if drawn == nil {
		return
	}
	votes := map[string]bool{}
	for _, r := range rows {
		if slices.ContainsFunc(r.Cells, isDash) && longestDash(r) == "" {
			for _, cell := range r.Cells {
				if isDash(cell) {
					votes[strings.TrimSpace(cell)] = true
				}
			}
		}
	}
	var rules tally
	for _, r := range drawn {
		dash := longestDash(r)
		forID := p.key >= 0 && isDash(r.cell(p.key)) && !votes[strings.TrimSpace(r.cell(p.key))] && !p.columns[p.key].numeric
		// Two dashes, or three in a lone column, are a usual way to write no vote.
		n, first := utf8.RuneCountInString(dash), r.Line == rows[0].Line
		if forID || !votes[dash] && (n > 3 || n == 3 && (first || len(p.columns) > 1) || n == 2 && first && len(drawn) == 1) {
			rules.add(r.Line)
		}
	}
	if rules.n > 0 {
		g.doubtf(skipRemedy, "%v looks like a rule of dashes, not a ballot", rules)
	}
}

// longestDash is empty unless the row is drawn wholly with lines.
func longestDash(r Row) (longest string) {
	for _, cell := range r.Cells {
		if cell = strings.TrimSpace(cell); cell != "" && !isDash(cell) {
			return ""
		}
		if len(cell) > len(longest) {
			longest = cell
		}
	}
	return longest
}

func isDash(cell string) bool {
	return !strings.ContainsFunc(cell, func(r rune) bool {
		return !strings.ContainsRune("-=_*~+|:#.` –—", r) && (r < '─' || r > '╿')
	}) && !isBlank(cell)
}
