package table

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/spf13/pflag"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	Encoding   string // --encoding: a name such as utf-16le or windows-1250
	Delimiter  string // --delimiter: one character, or comma, semicolon, tab, pipe
	HeaderRow  int    // --header-row: the line on which the header starts, from 1
	HeaderRows int    // --header-rows: how many rows the header has
	NoHeader   bool   // --no-header: every row is data
	Sheet      string // --sheet: a workbook's sheet, by name or number from 1
	AsIs       bool   // --as-is: what is doubtful is read as it is, with a note, and not refused
	SkipLines  Lines  // --skip-lines: rows to leave out

	// IDColumn is no flag, but a layout's ID. [ReadIDs] looks for its columns, if it has several.
	IDColumn string

	beside bool // see [Options.Beside]
}

// Beside returns the options for a list that is read beside the table which o
// is meant for. It shares only the encoding, and that only if it is not UTF-8.
func (o Options) Beside() Options { return Options{Encoding: o.Encoding, beside: true} }

// AddFlags defines the flags that this package's messages name.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.Encoding, "encoding", "", "the table's text encoding, such as windows-1250 (default: detected)")
	flags.StringVar(&o.Delimiter, "delimiter", "", "what separates the table's fields: a character, or tab (default: detected)")
	flags.IntVar(&o.HeaderRow, "header-row", 0, "the line on which the table's header starts (default: detected)")
	flags.IntVar(&o.HeaderRows, "header-rows", 0, "how many rows the table's header has (default: detected)")
	flags.BoolVar(&o.NoHeader, "no-header", false, "the table has no header: every row is data")
	flags.StringVar(&o.Sheet, "sheet", "", "the workbook's sheet, by name or number")
	flags.Var(&o.SkipLines, "skip-lines", "leave out the table's rows on these lines, such as 8,20-22")
	flags.BoolVar(&o.AsIs, "as-is", false, "read the table as it is, where a row or cell is refused as doubtful")
}

func (o Options) check() error {
	switch {
	case o.HeaderRow < 0 || o.HeaderRows < 0:
		return errors.New("--header-row and --header-rows count from 1")
	case o.NoHeader && (o.HeaderRow > 0 || o.HeaderRows > 0):
		return errors.New("--no-header cannot go with --header-row or --header-rows")
	}
	return nil
}

// Lines is the value of a flag that lists lines and ranges of them.
type Lines struct {
	written []string
	spans   []lineSpan
}

type lineSpan struct{ first, last int }

// Set adds a list such as 8,20-22.
func (l *Lines) Set(list string) error {
	for item := range strings.SplitSeq(list, ",") {
		first, last, ok := parseRange(strings.TrimSpace(item))
		if !ok || first < 1 || last < first {
			return fmt.Errorf("%s is no line or range of lines", quote(item))
		}
		l.written, l.spans = append(l.written, item), append(l.spans, lineSpan{first, last})
	}
	return nil
}

func (l *Lines) String() string { return strings.Join(l.written, ",") }

// Type names the value in a command's help.
func (l *Lines) Type() string { return "lines" }

func parseDelimiter(s string) (byte, error) {
	switch strings.ToLower(s) {
	case "comma":
		return ',', nil
	case "semicolon":
		return ';', nil
	case "tab", `\t`:
		return '\t', nil
	case "pipe":
		return '|', nil
	}
	if len(s) != 1 || s[0] >= utf8.RuneSelf || strings.ContainsAny(s, "\"\r\n\x00") {
		return 0, fmt.Errorf("--delimiter takes one ASCII character, or comma, semicolon, tab or pipe, not %s", quote(s))
	}
	return s[0], nil
}
