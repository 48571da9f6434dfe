package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/english"
)

// Bounds on how much of a file one message shows.
const (
	maxQuoted = 80 // characters
	maxListed = 24 // names
)

// quote shows users' text in a message, escaped and cut short.
func quote(s string) string {
	short := fmt.Sprintf("%.*s", maxQuoted, s)
	if len(short) < len(s) {
		short += "..."
	}
	return strconv.Quote(short)
}

// QuoteAll shows the first of some names in a message, safely.
func QuoteAll(names []string) string {
	return english.Some(len(names), maxListed, func(i int) string { return quote(names[i]) })
}

// displayName quotes a file's name only if it is unsafe to print.
func displayName(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) || r == '\ufffd' }) {
		return strconv.Quote(name)
	}
	return name
}

func lineRange(rows []Row) string {
	if len(rows) == 1 {
		return fmt.Sprintf("line %d", rows[0].Line)
	}
	return fmt.Sprintf("lines %d-%d", rows[0].Line, rows[len(rows)-1].Line)
}

// A tally counts the rows that have something in common, and keeps the first.
type tally struct{ n, line int }

func (t *tally) add(line int) {
	if t.n == 0 {
		t.line = line
	}
	t.n++
}

// String reads "line 4", or "line 4 (and 2 more rows)".
func (t tally) String() string { return fmt.Sprintf("line %d%s", t.line, andMore(t.n-1, "row")) }

func andMore(n int, noun string) string {
	if n == 0 {
		return ""
	}
	return " (and " + english.Counted(n, "more "+noun) + ")"
}
