package render

import (
	"regexp"
	"strings"
	"unicode"
)

// appendCSV appends one line. encoding/csv would leave semicolons and tabs
// unquoted, where many spreadsheets split a cell and run its second half, and
// would write a lone blank cell as an empty line, which readers skip.
func appendCSV(b []byte, cells []string, opts Options) []byte {
	for i, cell := range cells {
		if i > 0 {
			b = append(b, ',')
		}
		if !opts.Raw && isFormula(cell) {
			cell = "'" + cell
		}
		if opts.Terminal {
			cell = Safe(cell)
		} else if !opts.Raw {
			cell = escape(cell, "\t\r\n") // a pipe may still end at a terminal
		}
		if strings.ContainsAny(cell, ",;\t\"\r\n") || cell != strings.TrimSpace(cell) || cell == "" && len(cells) == 1 {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		b = append(b, cell...)
	}
	return append(b, '\n')
}

var plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// isFormula reports whether a spreadsheet might run the cell. It looks past
// apostrophes, so that a reader can always take off the one that was added.
func isFormula(cell string) bool {
	rest := strings.TrimLeftFunc(cell, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) })
	return strings.IndexAny(rest, "=+-@＝＋－＠") == 0 && !plainNumber.MatchString(rest)
}
