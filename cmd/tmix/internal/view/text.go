package view

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/render"
)

// A Text is a result for a person to read. Users' text cannot break its lines.
type Text struct{ strings.Builder }

func (t *Text) Line(format string, args ...any) *Text {
	t.WriteString(render.Safe(fmt.Sprintf(format, args...)) + "\n")
	return t
}

// Section adds a list under a heading, unless the list is empty.
func (t *Text) Section(heading string, lines []string) {
	if len(lines) > 0 {
		t.Line("%s:", heading)
	}
	for _, line := range lines {
		t.Line("  %s", line)
	}
}

// Counted returns "1 row" or "2 rows".
func Counted(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "ry"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	case strings.HasSuffix(noun, "s"):
		noun += "es"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// ListSome joins the first few of n items, and counts the rest.
func ListSome(n, most int, item func(i int) string) string {
	var items []string
	for i := range min(n, most) {
		items = append(items, item(i))
	}
	if n > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items, ", "), n-most)
	}
	return strings.Join(items, ", ")
}

func QuoteSome(names []string) string {
	return ListSome(len(names), 24, func(i int) string { return strconv.Quote(names[i]) })
}

// FirstOf returns at most so many lines, and a last one that counts the rest.
func FirstOf(lines []string, most int) []string {
	if len(lines) <= most {
		return lines
	}
	return append(lines[:most:most], fmt.Sprintf("and %d more", len(lines)-most))
}
