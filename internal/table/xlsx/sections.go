package xlsx

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A format is a number format (ECMA-376 part 1, 18.8.31): up to three
// sections for numbers, of which the value picks one, and one for text.
type format struct {
	code    string
	plain   bool // General or @, which change nothing
	numbers []*section
	text    *section
}

// A section is a run of tokens, perhaps under a condition such as [>=5].
type section struct {
	code     string
	tokens   []token
	relation string // of the condition, or empty
	bound    float64
	units    string // of the date or time that it shows: y, m, d, h and s
	unknown  bool   // it has something that is not rendered here
	style    int    // in formats.scratch
}

// A token is a literal, or one of 0 # ? . , % @ and G for General.
type token struct {
	symbol  byte
	literal string
}

var (
	formatToken = regexp.MustCompile(`(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm|a/p|.`)
	condition   = regexp.MustCompile(`^\[(<>|<=|>=|<|>|=)\s*(-?\d+(?:\.\d+)?)\]$`)
	colour      = regexp.MustCompile(`(?i)^\[(black|blue|cyan|green|magenta|red|white|yellow|color ?\d+)\]$`)
	currency    = regexp.MustCompile(`^\[\$([^-\]]*)(-[\w-]+)?\]$`)
	timeToken   = regexp.MustCompile(`(?i)^([ymdhs]|am/pm|a/p|\[(h+|m+|s+)\])$`)
)

func parseFormat(code string) *format {
	f := &format{code: code, plain: code == "" || code == "@" || strings.EqualFold(code, "General"), numbers: []*section{{}}}
	for _, text := range formatToken.FindAllString(code, -1) {
		if text == ";" {
			f.numbers = append(f.numbers, &section{})
		} else {
			f.numbers[len(f.numbers)-1].add(text)
		}
	}
	if last := len(f.numbers) - 1; last == 3 || f.numbers[last].has('@') {
		f.numbers, f.text = f.numbers[:last], f.numbers[last]
	}
	return f
}

func (s *section) add(text string) {
	literal := func(text string) { s.tokens = append(s.tokens, token{literal: text}) }
	if m := condition.FindStringSubmatch(text); m != nil {
		s.relation = m[1]
		s.bound, _ = strconv.ParseFloat(m[2], 64)
		return
	}
	s.code += text
	switch {
	case colour.MatchString(text), text[0] == '*' && len(text) > 1: // fills the cell's width
	case timeToken.MatchString(text):
		s.units += strings.ToLower(text)
	case currency.MatchString(text):
		literal(currency.FindStringSubmatch(text)[1])
	case strings.EqualFold(text, "General"):
		s.tokens = append(s.tokens, token{symbol: 'G'})
	case text[0] == '"' && len(text) > 1:
		literal(text[1 : len(text)-1])
	case text[0] == '\\':
		literal(text[1:])
	case text[0] == '_': // leaves the width of a character
		literal(" ")
	case strings.Contains("0#?.,%@/", text):
		s.tokens = append(s.tokens, token{symbol: text[0]})
	case strings.Contains(" $-+():!^&'~{}<>=", text), text[0] >= 0x80:
		literal(text)
	case text == "T" && s.units != "":
	default:
		s.unknown = true
	}
}

func (s *section) has(symbol byte) bool {
	return slices.ContainsFunc(s.tokens, func(t token) bool { return t.symbol == symbol })
}

// isCalendar tells a date from a time of day or a duration.
func (s *section) isCalendar() bool {
	return strings.ContainsAny(s.units, "yd") || !strings.ContainsAny(s.units, "hs[")
}

func (s *section) holds(x float64) bool {
	return x < s.bound && strings.Contains(s.relation, "<") || x > s.bound && strings.Contains(s.relation, ">") ||
		x == s.bound && strings.Contains(s.relation, "=")
}

func (f *format) isDate() bool { return len(f.numbers) > 0 && f.numbers[0].units != "" }

// choose returns the section for a number, and whether it needs a minus sign
// put before it. It returns nil where spreadsheets are not known to agree.
func (f *format) choose(x float64) (_ *section, signed bool) {
	n := len(f.numbers)
	if n == 0 {
		return general.numbers[0], x < 0
	}
	if !slices.ContainsFunc(f.numbers, func(s *section) bool { return s.relation != "" }) {
		switch {
		case x < 0 && n > 1:
			return f.numbers[1], false
		case x == 0 && n > 2:
			return f.numbers[2], false
		}
		return f.numbers[0], x < 0
	}
	for i, s := range f.numbers {
		switch {
		case x < 0 || i == 0 && s.relation == "":
			return nil, false
		case s.holds(x), s.relation == "" && i == n-1:
			return s, false
		}
	}
	return nil, false
}
