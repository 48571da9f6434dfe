package view

import (
	"fmt"
	"strings"

	"github.com/tracemix/tmix/internal/english"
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

// QuoteSome quotes as many names as a message has room for.
func QuoteSome(names []string) string { return english.Quoted(names, 24) }

// FirstOf returns at most so many lines, and a last one that counts the rest.
func FirstOf(lines []string, most int) []string {
	if len(lines) <= most {
		return lines
	}
	return append(lines[:most:most], fmt.Sprintf("and %d more", len(lines)-most))
}
