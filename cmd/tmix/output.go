package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/render"
)

// A listing is a result that is a table, with its rows made on demand.
type listing struct {
	header []string
	rows   int
	row    func(i int) []string
}

func (l listing) write(to io.Writer, options render.Options) error {
	return render.Table(to, l.header, l.rows, l.row, options)
}

// printListing prints CSV, or as --json and --raw say.
func (a *app) printListing(l listing) error {
	a.console.endProgress()
	return l.write(a.stdout, render.Options{JSON: a.json, Raw: a.raw})
}

// printTable prints a result of so many rows.
func (a *app) printTable(header []string, rows int, row func(i int) []string) error {
	return a.printListing(listing{header, rows, row})
}

// print prints a result that is no table: value with --json, or else the page.
func (a *app) print(value any, page *text) error {
	if a.json {
		return a.printJSON(value)
	}
	a.console.endProgress()
	_, err := io.WriteString(a.stdout, page.String())
	return err
}

// printJSON prints one value on one line. It also escapes the controls that
// JSON allows in a string, and a terminal would obey.
func (a *app) printJSON(value any) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	var safe bytes.Buffer
	for _, r := range string(encoded) {
		if r > '~' && render.Safe(string(r)) != string(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	safe.WriteByte('\n')
	a.console.endProgress()
	_, err = safe.WriteTo(a.stdout)
	return err
}

// A text is a result for a person to read. Users' text cannot break its lines.
type text struct{ strings.Builder }

func (t *text) line(format string, args ...any) *text {
	t.WriteString(render.Safe(fmt.Sprintf(format, args...)) + "\n")
	return t
}

// section adds a list under a heading, unless the list is empty.
func (t *text) section(heading string, lines []string) {
	if len(lines) > 0 {
		t.line("%s:", heading)
	}
	for _, line := range lines {
		t.line("  %s", line)
	}
}

// counted returns "1 row" or "2 rows".
func counted(n int, noun string) string {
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

// listSome joins the first few of n items, and counts the rest.
func listSome(n, most int, item func(i int) string) string {
	var items []string
	for i := range min(n, most) {
		items = append(items, item(i))
	}
	if n > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items, ", "), n-most)
	}
	return strings.Join(items, ", ")
}

// describeError drops Go's own words for a timeout, where ours have said it.
func describeError(err error) string {
	const goWords = "context deadline exceeded"
	message := strings.ReplaceAll(err.Error(), "\n\t", "\n  ") // cobra indents its suggestions
	if strings.Contains(message, "timed out") {
		return strings.NewReplacer(": "+goWords, "", " ("+goWords+")", "").Replace(message)
	}
	return strings.ReplaceAll(message, goWords, "timed out")
}

func quoteSome(names []string) string {
	return listSome(len(names), 24, func(i int) string { return strconv.Quote(names[i]) })
}

// firstOf returns at most so many lines, and a last one that counts the rest.
func firstOf(lines []string, most int) []string {
	if len(lines) <= most {
		return lines
	}
	return append(lines[:most:most], fmt.Sprintf("and %d more", len(lines)-most))
}
