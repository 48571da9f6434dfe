// Package english puts counts and lists into words, for messages and pages.
// Start with [Counted] and [Some].
//
// No verdict may use it: a verdict's words are fixed, and these may change.
package english

import (
	"fmt"
	"strconv"
	"strings"
)

// Counted returns "1 row" or "2 rows".
func Counted(n int, noun string) string { return strconv.Itoa(n) + " " + Noun(n, noun) }

// Noun returns the form of a regular noun that goes with a count. Of several
// words it inflects the last.
func Noun(n int, noun string) string {
	stem, endsInY := strings.CutSuffix(noun, "y")
	switch {
	case n == 1:
		return noun
	case endsInY && strings.TrimRight(stem, "aeiou") == stem:
		return stem + "ies"
	case strings.HasSuffix(noun, "s"):
		return noun + "es"
	}
	return noun + "s"
}

// And returns "a", "a and b" or "a, b and c".
func And(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Some lists the first few of n items, and counts the rest: "a, b, c", or
// "a, b and 7 more".
func Some(n, most int, item func(i int) string) string {
	var items []string
	for i := range min(n, most) {
		items = append(items, item(i))
	}
	if n > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items, ", "), n-most)
	}
	return strings.Join(items, ", ")
}

// Quoted is [Some] for users' texts, which it quotes with Go's escapes.
func Quoted(texts []string, most int) string {
	return Some(len(texts), most, func(i int) string { return strconv.Quote(texts[i]) })
}
