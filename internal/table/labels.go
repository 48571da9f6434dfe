package table

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A label is how far a cell's words say that its row is a summary.
type label int

const (
	noLabel    label = iota
	looseLabel       // "County total", but also "Total Reform"
	bareLabel        // "Grand total: 12" or "12 ballots", and no other word
)

// The words that name a summary, and those that go with them. A row under any
// other label is known by its numbers.
var (
	totalWords = wordSet("total totals subtotal subtotals totale totales totaux totaal totalt gesamt insgesamt zwischensumme итого всего 合計 合计 总计 小計")
	sumWords   = wordSet("eof sum sums summe somme suma summa soma count aggregate aggregated average mean share percent")
	unitWords  = wordSet("ballots votes voters rows records lines")
	idleWords  = wordSet("grand sub all number of cast counted affected selected")
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func labelOf(cell string) label {
	var total, sum, unit, other bool
	word := make([]byte, 0, 32)
	endWord := func() {
		switch {
		case len(word) < 2: // the s of row(s), or a letter in a code
		case totalWords[string(word)]:
			total = true
		case sumWords[string(word)]:
			sum = true
		case unitWords[string(word)]:
			unit = true
		case !idleWords[string(word)]:
			other = true
		}
		word = word[:0]
	}
	for _, r := range cell {
		if unicode.IsLetter(r) {
			word = utf8.AppendRune(word, unicode.ToLower(r))
		} else if len(word) > 0 {
			endWord()
		}
	}
	endWord()
	switch {
	case !other && (total || (sum || unit) && strings.ContainsAny(cell, "0123456789:")):
		return bareLabel
	case total || sum || unit && !other:
		return looseLabel
	}
	return noLabel
}

// first returns the row's first cell that is not blank.
func (r Row) first() string {
	return r.cell(max(0, slices.IndexFunc(r.Cells, func(cell string) bool { return !isBlank(cell) })))
}

// labelOfRow is that of its first cell. A label that other rows start with too
// may be a value, as "Total" is beside "Partial", so it is never bare.
func (p profile) labelOfRow(r Row) label {
	l := labelOf(r.first())
	if l == bareLabel && !p.isForeign(r) && p.columns[0].shapes[shape(r.first())] > 1 {
		return looseLabel
	}
	return l
}
