package table

import (
	"regexp"
	"strings"

	"github.com/tracemix/tmix/internal/english"
)

// Each row is one ballot. These checks find tables whose rows stand for many.
const weightRemedy = "write each ballot on a line of its own"

var (
	// The names of a column that counts ballots: surely, and perhaps.
	countName = regexp.MustCompile(`(?i)^(((ballot|vote|voter)s?[ _-]?)?(counts?|weights?|multiplicity|multiplier|freq|frequency|copies|qty|quantity|occurrences)|` +
		`(n|num|no\.?|number|count|#)[ _-]?(of[ _-]?)?(ballots|votes|voters)|anzahl|aantal|gewicht|poids|cantidad)$`)
	maybeCountName = regexp.MustCompile(`(?i)^(n|#|num|number|nombre|times|tally|cnt|wt|(total[ _-]?)?(ballots|votes|voters|stimmen)|total)$|(^|[ _-])(count|weight)$`)
	idName         = regexp.MustCompile(`(?i)id\b|key|ref|code|serial|number|record|batch|time|date`)

	weightPrefix = regexp.MustCompile(`^\s*\d+\s*[:*×x]\s*(\S.*)`)
	weightSuffix = regexp.MustCompile(`>.*([*×:]|\sx)\s*\d+\s*$`)
	clockTime    = regexp.MustCompile(`^\s*([01]?\d|2[0-4]):[0-5]\d`)
)

// checkCountColumn doubts a column that says how many ballots each row stands
// for. Rows that have ids are single ballots after all, so they get a note.
func (g *grid) checkCountColumn(rows []Row, p profile, names []string, headerLine int) {
	for c, name := range names[:min(len(names), len(p.columns))] {
		sure := countName.MatchString(name)
		if !sure && !maybeCountName.MatchString(name) || !p.columns[c].numeric {
			continue
		}
		total, heavy := 0.0, tally{}
		for _, r := range rows {
			if x, ok := parseNumber(r.cell(c)); ok {
				if total += x; x > 1 {
					heavy.add(r.Line)
				}
			}
		}
		hasID := false
		for other, column := range p.columns[:min(len(names), len(p.columns))] {
			hasID = hasID || other != c && column.serial && (other == 0 || idName.MatchString(names[other]))
		}
		const what = "line %d: column %s looks like a number of ballots, above 1 on %v: %s would be mixed, not %.0f"
		args := []any{headerLine, quote(name), heavy, english.Counted(len(rows), "ballot"), total}
		switch {
		case heavy.n == 0 || isNumbering(rows, c):
		case sure && !hasID:
			g.doubtf(weightRemedy, what, args...)
		case sure || !hasID && len(names) > 1 && differButFor(rows, c):
			g.notef(what, args...)
		}
	}
}

// isNumbering reports whether a column counts up in steps of one.
func isNumbering(rows []Row, c int) bool {
	start, _ := parseNumber(rows[0].cell(c))
	for i, r := range rows {
		if x, _ := parseNumber(r.cell(c)); x != start+float64(i) {
			return false
		}
	}
	return len(rows) > 3
}

// differButFor reports whether no two rows are equal outside column c, as in a tally.
func differButFor(rows []Row, c int) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		key := ""
		for other, cell := range r.Cells {
			if other != c {
				key += cell + "\x00"
			}
		}
		if seen[key] {
			return false
		}
		seen[key] = true
	}
	return true
}

// checkWeightPrefix doubts rows such as 12:5,3,0, which stands for twelve
// ballots. What follows the colon must be like a vote, so that times, ids such
// as 3:17 and answers such as "1: Agree" pass.
func (g *grid) checkWeightPrefix(rows []Row, p profile, name string) {
	if idName.MatchString(name) {
		return
	}
	var weighted tally
	example, onlyTimes := "", true
	for _, r := range rows {
		cell := r.Cells[0]
		if cell == "" || !isDigit(cell[0]) && cell[0] != ' ' || !strings.ContainsAny(cell, ":*×x") {
			onlyTimes = onlyTimes && (cell == "" || !p.columns[0].numeric)
			continue
		}
		m := weightPrefix.FindStringSubmatch(cell)
		if m == nil || weightPrefix.MatchString(r.cell(1)) {
			continue
		}
		vote := shape(m[1])
		likeNext := len(p.columns) > 1 && (vote == "9" && p.columns[1].numeric || vote != "9" && p.columns[1].shapes[vote] > 0)
		amongNames := !p.columns[0].form.digits && p.columns[0].shapes[shape(r.cell(1))] > 0 // of a ranking
		if p.columns[0].shapes[vote] > 0 || likeNext || amongNames || strings.Contains(vote, ">") {
			onlyTimes = onlyTimes && clockTime.MatchString(cell)
			if weighted.add(r.Line); weighted.n == 1 {
				example = cell
			}
		}
	}
	if weighted.n > 0 && !onlyTimes {
		g.doubtf(weightRemedy, "%v starts with %s, which looks like a number of ballots and then a vote", weighted, quote(example))
	}
}

// checkWeightSuffix doubts rankings such as Ann>Bob * 12. Where every name in
// a ranking has a number, as in Ann:5>Bob:3, those are scores.
func (g *grid) checkWeightSuffix(rows []Row) {
	var weighted tally
	example := ""
	for _, r := range rows {
		if len(r.Cells) == 0 {
			continue
		}
		cell := r.Cells[len(r.Cells)-1]
		first, _, ranks := strings.Cut(cell, ">")
		if ranks && !isBlank(first) && !strings.ContainsAny(first, "*×:") && weightSuffix.MatchString(cell) {
			if weighted.add(r.Line); weighted.n == 1 {
				example = cell
			}
		}
	}
	if weighted.n > 0 {
		g.doubtf(weightRemedy, "%v ends with %s, which looks like a vote and then a number of ballots", weighted, quote(example))
	}
}
