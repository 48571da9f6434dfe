package render

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Safe makes any text fit for one line of a terminal. Control characters (C0,
// DEL, C1, line separators, bidirectional overrides) and bytes that are not
// UTF-8 become escapes such as \n, \x1b and \u202e. The rest is unchanged.
func Safe(s string) string { return escape(s, "") }

// SafeLines is [Safe] for a message of several lines: it keeps line feeds.
func SafeLines(s string) string { return escape(s, "\n") }

// escape spells out every control character that is not in keep.
func escape(s, keep string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isControl) {
		return s
	}
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		char := s[:size]
		if r == utf8.RuneError && size == 1 || isControl(r) && !strings.ContainsRune(keep, r) {
			char = strings.Trim(strconv.QuoteToASCII(char), `"`)
		}
		b.WriteString(char)
		s = s[size:]
	}
	return b.String()
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || '\u2028' <= r && r <= '\u202e' || '\u2066' <= r && r <= '\u2069'
}
