package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var nameSuffix = regexp.MustCompile(`^\s*(?i:[js]r\.?|esq\.?|inc\.?|ph\.?d\.?|ii|iii)$`)

// checkShifts doubts a cell that an unquoted delimiter has cut in two. That
// gives a row too many fields, unless the table has room for one more: because
// other rows are short, or because the header ends with an empty cell.
func (g *grid) checkShifts(header, rows []Row, width int) {
	var spilled tally
	ragged, named := false, reach(header)
	for _, r := range rows {
		ragged = ragged || len(r.Cells) < width
		if named < width && r.extent() == width {
			spilled.add(r.Line)
		}
	}
	spare := named > 0 && spilled.n > 0 && 2*spilled.n < len(rows)
	if g.sheet != nil || !ragged && !spare {
		return
	}
	d := string(g.delimiter)
	values := map[string]int{}
	heads := map[string]bool{} // of the values that hold the delimiter
	for _, r := range rows {
		for _, cell := range r.Cells {
			if len(cell) > 1 {
				values[cell]++
			}
			if head, _, found := strings.Cut(cell, d); found {
				heads[head] = true
			}
		}
	}
	var cut, odd tally
	example := ""
	for _, r := range rows {
		if !ragged && r.extent() < width {
			continue
		}
		for c := 1; c < len(r.Cells); c++ {
			left, right := r.Cells[c-1], r.Cells[c]
			if left == "" || isBlank(right) {
				continue
			}
			// In prose a space follows the delimiter, and then no known value.
			end, _ := utf8.DecodeLastRuneInString(left)
			prose := right[0] == ' ' && g.isOddlySpaced(r, len(rows)) &&
				(unicode.IsLetter(end) || end == '.') && values[strings.TrimSpace(right)] == 0
			quotedElsewhere := heads[left] && values[left+d+right]+values[left+d+" "+right] > 0
			if prose || quotedElsewhere || end == '\\' || len(right) < 8 && nameSuffix.MatchString(right) && isCutName(header, c) {
				if cut.add(r.Line); cut.n == 1 {
					example = left + d + right
				}
				break
			}
			if spare && r.extent() == width && c == named-1 && values[right] == 1 && values[r.cell(width-1)] > 1 {
				odd.add(r.Line)
			}
		}
	}
	if cut.n > 0 {
		g.doubtf("quote any cell that holds the delimiter", "%v has %s, which looks like one cell cut in two, so that those after it change columns", cut, quote(example))
	} else if odd.n > 0 {
		g.notef("%v reaches a last column that has no name; if a cell there holds the delimiter, quote it", odd)
	}
}

// isCutName reports whether "Jr." is out of place in column c.
func isCutName(header []Row, c int) bool {
	return len(header) == 0 || !strings.Contains(fold(header[len(header)-1].cell(c)), "suffix")
}

// isOddlySpaced tells a row with a space after a delimiter from a table that is typed so.
func (g *grid) isOddlySpaced(r Row, rows int) bool {
	tight := slices.ContainsFunc(r.Cells[1:], func(cell string) bool { return cell != "" && cell[0] != ' ' })
	return g.spacedLines[r.Line] && (2*len(g.spacedLines) <= rows || tight && len(g.spacedLines) < rows)
}
