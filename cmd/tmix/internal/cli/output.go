package cli

import (
	"io"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/render"
)

// PrintListing prints CSV, or as --json and --raw say.
func (a *App) PrintListing(l view.Listing) error {
	a.Console.EndProgress()
	return l.Write(a.Stdout, render.Options{JSON: a.JSON, Raw: a.Raw})
}

// PrintTable prints a result of so many rows.
func (a *App) PrintTable(header []string, rows int, row func(i int) []string) error {
	return a.PrintListing(view.Listing{Header: header, Rows: rows, Row: row})
}

// Print prints a result that is no table: value with --json, or else the page.
func (a *App) Print(value any, page *view.Text) error {
	if a.JSON {
		return a.PrintJSON(value)
	}
	a.Console.EndProgress()
	_, err := io.WriteString(a.Stdout, page.String())
	return err
}

// PrintJSON prints one value on one line.
func (a *App) PrintJSON(value any) error {
	a.Console.EndProgress()
	return view.WriteJSON(a.Stdout, value)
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
