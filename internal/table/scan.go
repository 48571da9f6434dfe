package table

import (
	"errors"
	"fmt"
	"strings"
)

// A scanner splits delimited text into rows. encoding/csv will not do: it
// drops the CR of a quoted CRLF, and knows neither bare CR nor ="1".
type scanner struct {
	text        string // what is left
	delimiter   byte
	trim        bool // take the outer spaces off unquoted fields
	spaced      bool // a space after the delimiter is part of it
	backslashes bool // the text has \" somewhere; only then is sawQuote kept
	line        int  // line ends passed
	cells       []string
	slab        slab

	// Of the last row: an unquoted field starts with a space, or holds a quote.
	sawSpace, sawQuote bool
}

// next returns the next row, and its text as written.
func (s *scanner) next() (Row, string, error) {
	start, line := s.text, s.line+1
	s.cells, s.sawSpace, s.sawQuote = s.cells[:0], false, false
	for {
		cell, err := s.field()
		if err != nil {
			return Row{}, "", fmt.Errorf("line %d: %w", s.line+1, err)
		}
		if s.cells = append(s.cells, cell); len(s.cells) > MaxColumns {
			return Row{}, "", fmt.Errorf("line %d has more than the limit of %d columns", line, MaxColumns)
		}
		if s.text == "" || s.text[0] != s.delimiter {
			break
		}
		if s.text = s.text[1:]; s.spaced {
			s.text = strings.TrimPrefix(s.text, " ")
		}
	}
	written := start[:len(start)-len(s.text)]
	s.text = strings.TrimPrefix(strings.TrimPrefix(s.text, "\r"), "\n")
	s.line++
	cells := s.slab.take(len(s.cells))
	copy(cells, s.cells)
	return Row{line, cells}, written, nil
}

// field takes one field, and stops at the delimiter or line end after it.
func (s *scanner) field() (string, error) {
	rest := s.skipSpaces(s.text)
	switch {
	case strings.HasPrefix(rest, `"`):
		cell, after, closed := cutQuoted(rest)
		if !closed {
			return "", errors.New("a quote opens and is never closed")
		}
		if after = s.skipSpaces(after); s.fieldEnd(after) == 0 {
			s.text = after
			s.line += countLineEnds(cell)
			return unwrap(cell), nil
		}
		// Text may follow a quoted word, as in a nickname, if the quotes
		// make no difference to where the field ends.
		if s.fieldEnd(cell) < len(cell) {
			return "", errors.New("a quoted field has text after its closing quote; a quote inside one is written twice")
		}
	case strings.HasPrefix(rest, `="`):
		if cell, after, closed := cutQuoted(rest[1:]); closed && s.fieldEnd(after) == 0 && countLineEnds(cell) == 0 {
			s.text = after
			return cell, nil
		}
	}
	end := s.fieldEnd(s.text)
	cell := s.text[:end]
	s.sawSpace = s.sawSpace || len(rest) < len(s.text) && len(s.cells) > 0
	s.sawQuote = s.sawQuote || s.backslashes && strings.Contains(cell, `"`)
	s.text = s.text[end:]
	if s.trim {
		cell = strings.TrimSpace(cell)
	}
	return cell, nil
}

func (s *scanner) fieldEnd(text string) int {
	for i := range len(text) {
		if c := text[i]; c == s.delimiter || c == '\n' || c == '\r' {
			return i
		}
	}
	return len(text)
}

func (s *scanner) skipSpaces(text string) string {
	for text != "" && text[0] == ' ' && s.delimiter != ' ' {
		text = text[1:]
	}
	return text
}

// cutQuoted splits text, which starts with a quote, at the one that closes it.
func cutQuoted(text string) (inside, after string, closed bool) {
	for end := 1; ; end++ {
		n := strings.IndexByte(text[end:], '"')
		if n < 0 {
			return "", "", false
		}
		if end += n + 1; end == len(text) || text[end] != '"' {
			return strings.ReplaceAll(text[1:end-1], `""`, `"`), text[end:], true
		}
	}
}

// unwrap takes 007 out of ="007", which exports write to keep leading zeros.
func unwrap(cell string) string {
	if strings.HasPrefix(cell, `="`) {
		if inside, after, closed := cutQuoted(cell[1:]); closed && after == "" {
			return inside
		}
	}
	return cell
}

// SplitList splits a comma-separated list, quoted as in CSV: V1,"V,2". Outer
// spaces count only inside quotes. The empty string is one blank value.
func SplitList(list string) ([]string, error) {
	s := scanner{text: list, delimiter: ',', trim: true}
	var values []string
	for {
		value, err := s.field()
		if err != nil {
			return nil, fmt.Errorf("in the list %s: %w", quote(list), err)
		}
		values = append(values, value)
		if s.text == "" {
			return values, nil
		}
		if s.text[0] != ',' {
			return nil, fmt.Errorf("in the list %s: a line break must be inside quotes", quote(list))
		}
		s.text = s.text[1:]
	}
}
