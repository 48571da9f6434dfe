package xlsx

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// showText puts text between the section's literals. It reports false for a
// section that would hide or replace the text.
func (s *section) showText(text string) (string, bool) {
	return s.around('@', text), s.has('@') && !s.unknown && s.units == "" && s.only("@")
}

// around writes the literals, and value in the place of symbol.
func (s *section) around(symbol byte, value string) string {
	var shown strings.Builder
	for _, t := range s.tokens {
		if shown.WriteString(t.literal); t.symbol == symbol {
			shown.WriteString(value)
		}
	}
	return shown.String()
}

func (s *section) only(symbols string) bool {
	return !slices.ContainsFunc(s.tokens, func(t token) bool { return t.symbol != 0 && strings.IndexByte(symbols, t.symbol) < 0 })
}

// showNumber renders literals, General and plain digits. It reports false for
// the rest, such as fractions and thousands that are cut off.
func (s *section) showNumber(stored string, signed bool) (shown string, ok bool) {
	size := strings.TrimPrefix(stored, "-")
	switch {
	case s.only("G"):
		// Programs differ on a minus sign before mere words.
		shown, ok = s.around('G', size), !signed || s.has('G')
	case s.only("0#?.,%"):
		shown, ok = s.showDigits(size, signed)
	}
	if signed {
		shown = "-" + shown
	}
	return shown, ok
}

func isPlace(t token) bool { return t.symbol == '0' || t.symbol == '#' || t.symbol == '?' }

// padding is what a place shows when the number has no digit for it.
var padding = map[byte]string{'0': "0", '?': " "}

func (s *section) showDigits(size string, signed bool) (string, bool) {
	point, places, grouped := len(s.tokens), 0, false
	for i, t := range s.tokens {
		switch {
		case t.symbol == '%':
			x, _ := strconv.ParseFloat(size, 64)
			size = strconv.FormatFloat(100*x, 'f', -1, 64)
		case t.symbol == '.' && point > i:
			point = i
		case t.symbol == ',' && 0 < i && i+1 < point && isPlace(s.tokens[i-1]) && isPlace(s.tokens[i+1]):
			grouped = true
		case t.symbol == '.', t.symbol == ',':
			return "", false
		case isPlace(t) && point < i:
			places++
		}
	}
	value, ok := new(big.Rat).SetString(size)
	if !ok {
		return "", false
	}
	// FloatString rounds a half away from zero, as spreadsheets do.
	whole, fraction, _ := strings.Cut(value.FloatString(places), ".")
	whole, fraction = strings.TrimLeft(whole, "0"), strings.TrimRight(fraction, "0")
	first := slices.IndexFunc(s.tokens[:point], isPlace)
	if first < 0 || signed && whole+fraction == "" || point < len(s.tokens) && fraction == "" && (places == 0 || s.tokens[point+1].symbol != '0') {
		return "", false // programs differ on -0, and on a point with no digit on one side
	}
	pieces := make([]string, len(s.tokens))
	for i, t := range s.tokens {
		switch pieces[i] = t.literal; {
		case t.symbol == '%', t.symbol == '.':
			pieces[i] = string(t.symbol)
		case isPlace(t) && i > point && fraction != "":
			pieces[i], fraction = fraction[:1], fraction[1:]
		case isPlace(t):
			pieces[i] = padding[t.symbol]
		}
	}
	// The whole part fills its places from the right, and the first takes what is left.
	for i, written := point-1, 0; i >= first; i-- {
		if !isPlace(s.tokens[i]) {
			continue
		}
		digits := pieces[i]
		if cut := len(whole) - 1; i == first && cut >= 0 {
			digits = whole
		} else if cut >= 0 {
			whole, digits = whole[:cut], whole[cut:]
		}
		pieces[i] = ""
		for _, digit := range slices.Backward([]byte(digits)) {
			if grouped && written > 0 && written%3 == 0 && digit != ' ' {
				pieces[i] = "," + pieces[i]
			}
			pieces[i] = string(digit) + pieces[i]
			written++
		}
	}
	return strings.Join(pieces, ""), true
}
