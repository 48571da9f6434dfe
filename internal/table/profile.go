package table

import (
	"strconv"
	"strings"
)

// A profile says what a table's columns usually hold, from rows all through it.
type profile struct {
	columns []columnProfile
	key     int // the first column that tells the rows apart as an id would, or -1
}

type columnProfile struct {
	numeric bool
	serial  bool           // its cells hold digits, and hardly repeat
	form    form           // the commonest
	shapes  map[string]int // how often each was seen
	marks   bool           // mostly 0 and 1
}

func newProfile(rows []Row) profile {
	var sample []Row
	for i := 0; i < len(rows); i += 1 + len(rows)/sampleRows {
		sample = append(sample, rows[i])
	}
	p := profile{columns: make([]columnProfile, reach(sample)), key: -1}
	for c := range p.columns {
		if p.columns[c] = profileColumn(sample, c); p.key < 0 && p.columns[c].serial {
			p.key = c
		}
	}
	return p
}

func profileColumn(sample []Row, c int) columnProfile {
	p := columnProfile{shapes: map[string]int{}}
	forms, codes := map[form]int{}, map[string]bool{}
	var filled, numbers, coded, idLike, zeros, ones int
	previous := 0.0
	for _, r := range sample {
		cell := r.cell(c)
		if isBlank(cell) {
			continue
		}
		filled++
		p.shapes[shape(cell)]++
		if x, ok := parseNumber(cell); ok {
			// Scores may all differ by chance, but are short and in no order.
			if numbers++; len(cell) > 2 || x == previous+1 {
				idLike++
			}
			if previous = x; x == 0 {
				zeros++
			} else if x == 1 {
				ones++
			}
		}
		f := formOf(cell)
		if forms[f]++; forms[f] > forms[p.form] {
			p.form = f
		}
		if f.digits {
			coded++
			codes[cell] = true
		}
	}
	p.numeric = numbers > 1 && 2*numbers > filled
	p.marks = ones > 0 && 3*(zeros+ones) > 2*numbers
	p.serial = p.form.digits && len(codes) > 2 && 2*coded > len(sample) && 10*len(codes) >= 9*coded &&
		(!p.numeric || 3*idLike > 2*numbers && 3*numbers > 2*len(sample))
	return p
}

// A form is what a column's ids have in common, even if they come in several series.
type form struct{ digits, spaces, label bool }

func formOf(cell string) (f form) {
	cell = strings.TrimSpace(cell)
	letters := 0 // at most
	for _, c := range []byte(cell) {
		f.digits = f.digits || isDigit(c)
		f.spaces = f.spaces || c == ' '
		if c >= 'A' {
			letters++
		}
	}
	f.label = letters > 2 && labelOf(cell) != noLabel
	return f
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// parseNumber reads a number as a tally is written: 7, 2.5, -1 or 1,234.
func parseNumber(cell string) (float64, bool) {
	if len(cell) == 1 {
		return float64(cell[0] - '0'), isDigit(cell[0])
	}
	if cell = strings.TrimSpace(cell); cell == "" || !isDigit(cell[len(cell)-1]) || !isDigit(cell[0]) && cell[0] != '-' {
		return 0, false
	}
	if len(cell) > 4 && cell[len(cell)-4] == ',' {
		cell = strings.ReplaceAll(cell, ",", "")
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}
