package table

import (
	"slices"
	"strings"
	"unicode"
)

// evidence counts how a row's cells compare with those below them.
type evidence struct {
	filled  int // cells that are not blank
	numbers int
	like    int // its text recurs in the column, digits aside
	unlike  int // a word over codes or numbers, or a code over numbers
	rare    int // a value seen nowhere else, in a column whose values repeat
}

// isForeign reports whether next to nothing ties the row to the data.
func (e evidence) isForeign() bool { return 8*e.like <= e.unlike }

// weigh compares rows[i] with a sample of the rows below it.
func weigh(rows []Row, i int) (e evidence) {
	below := slices.Clone(rows[i+1 : min(len(rows), i+1+sampleRows)])
	below = slices.DeleteFunc(below, func(r Row) bool { return r.repeats(rows[i]) })
	for c, cell := range rows[i].Cells {
		if isBlank(cell) {
			continue
		}
		own := shape(cell)
		ownKind := kindOf(own)
		var values, moreNumeric int
		seen := map[string]bool{}
		for _, r := range below {
			if s := shape(r.cell(c)); s != "" {
				values++
				seen[s] = true
				if kindOf(s) > ownKind {
					moreNumeric++
				}
			}
		}
		e.filled++
		if ownKind == number {
			e.numbers++
		}
		switch {
		case seen[own]:
			e.like++
		case moreNumeric > 0 && 2*moreNumeric >= values:
			e.unlike++
		case values >= 3 && 3*len(seen) <= 2*values:
			e.rare++
		}
	}
	return e
}

// shape reduces each run of digits to a 9, so that B-007 resembles B-12.
func shape(cell string) string {
	inDigits := false
	return strings.Map(func(r rune) rune {
		was := inDigits
		if inDigits = unicode.IsDigit(r); !inDigits {
			return r
		} else if was {
			return -1
		}
		return '9'
	}, strings.TrimSpace(cell))
}

// The kinds of cell, from the most like a name to the least.
const (
	word = iota
	code // letters and digits
	number
)

func kindOf(shape string) int {
	switch {
	case !strings.Contains(shape, "9"):
		return word
	case strings.ContainsFunc(shape, unicode.IsLetter):
		return code
	}
	return number
}
