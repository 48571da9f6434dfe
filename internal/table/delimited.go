package table

import (
	"slices"
	"strings"
)

// readRows takes in the rows of delimited text, and keeps what only their quoting shows.
func (g *grid) readRows(s scanner, opts Options) error {
	if s.spaced = opts.Delimiter == "" && isSpaced(s); s.spaced {
		g.notef("a space follows every delimiter, and is read as part of it; to keep it in the cells, give --delimiter")
	}
	g.delimiter, g.spaced, g.spacedLines = s.delimiter, s.spaced, map[int]bool{}
	s.backslashes = strings.Contains(s.text, `\"`)
	apostrophes := strings.Contains(s.text, `\'`)
	g.rows = slices.Grow(g.rows, min(strings.Count(s.text, "\n"), len(s.text)/16, MaxRows))
	var escaped tally
	for s.text != "" {
		row, written, err := s.next()
		if err != nil {
			return err
		}
		if g.skips(row) {
			continue
		}
		if s.sawSpace {
			g.spacedLines[row.Line] = true
		}
		// Strict CSV may have a backslash before a quote, but no quote in an unquoted field.
		if s.sawQuote && strings.Contains(written, `\"`) || apostrophes && strings.Contains(written, `\'`) {
			escaped.add(row.Line)
		}
		if s.line > row.Line {
			g.tallRows = append(g.tallRows, row)
		}
		// In a table of one column, "" is how a blank record is written.
		deliberate := strings.HasPrefix(written, `"`) && len(row.Cells) == 1 && len(g.rows) > 0 && len(g.rows[0].Cells) == 1
		if err := g.add(row, deliberate); err != nil {
			return err
		}
	}
	if escaped.n > 0 {
		g.doubtf(`export it as strict CSV, which writes " as "" and has no other escape`, "%v seems to escape a quote with a backslash", escaped)
	}
	return nil
}
