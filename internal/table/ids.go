package table

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
)

// An IDList is the first column of an @FILE: ids, or row numbers.
type IDList struct {
	Name   string // of the file, as messages show it
	Header string // "id" or "row" if the file began with one, else empty
	IDs    []string
	Lines  []int    // where each id is
	Notes  []string // what was guessed, for standard error

	columns []int // of an id of several, if the header names them
}

// ReadIDs reads the list at path, or from stdin if path is "-". A first cell
// "id" or "row" is a header, as is a row that names all of [Options.IDColumn]'s
// several columns, and nothing else is; the header options are not
// used. The list may be empty. CSV that tmix wrote reads back exactly.
//
// An unquoted line such as "A-17, 1" could be one id or two columns. If known
// is not nil, it settles that by saying which ids exist; without it such a
// line is refused. Reporting unknown ids is left to the caller.
func ReadIDs(path string, stdin io.Reader, opts Options, known func(id string) bool) (*IDList, error) {
	return fromFile(path, stdin, func(r io.Reader, name string) (*IDList, error) {
		l := &IDList{Name: name}
		if err := l.read(r, opts, known); err != nil {
			// Advice to give a flag must not send the user in a circle.
			if opts.beside && tableFlag.MatchString(err.Error()) {
				err = fmt.Errorf("%w; but here that flag is for the other table, so save this list as a plain CSV file", err)
			}
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return l, nil
	})
}

var tableFlag = regexp.MustCompile(`--(sheet|delimiter|as-is)\b`)

func (l *IDList) read(r io.Reader, opts Options, known func(string) bool) error {
	var g grid
	s, err := g.open(r, opts, firstDelimiter)
	if err != nil {
		return err
	}
	if err := g.settle(); err != nil {
		return err
	}
	for _, note := range g.notes {
		l.Notes = append(l.Notes, l.Name+": "+note)
	}
	for _, row := range g.rows { // of a workbook
		if l.startsWithColumns(row, opts.IDColumn) {
			continue
		}
		if err := l.add(l.idIn(row), row.Line); err != nil {
			return err
		}
	}
	s.trim = true
	headerWidth := 0
	for s.text != "" {
		row, written, err := s.next()
		if err != nil {
			return err
		}
		if row.extent() == 0 || g.skips(row) || l.startsWithColumns(row, opts.IDColumn) {
			continue
		}
		id := l.idIn(row)
		whole := strings.TrimSpace(written)
		if l.columns == nil && len(row.Cells) > 1 && id != "" && strings.HasPrefix(whole, id) && !l.isHeader(id) {
			// The line is unquoted, so its delimiter may belong to the id.
			wholeKnown := known != nil && known(unguard(whole))
			switch {
			case headerWidth > 1:
				if len(row.Cells) > headerWidth && row.extent() > headerWidth {
					return fmt.Errorf("line %d has more fields than the header; quote an id that holds %q", row.Line, s.delimiter)
				}
			case headerWidth == 1 && row.extent() > 1, wholeKnown && !known(unguard(id)):
				id = whole
			case opts.Delimiter == "" && (wholeKnown || known == nil && strings.HasPrefix(whole, id+", ")):
				return fmt.Errorf("line %d: the id could be %s or %s; quote it, or give --delimiter", row.Line, quote(id), quote(whole))
			}
		}
		if l.isHeader(id) {
			headerWidth = len(row.Cells)
		}
		if err := l.add(id, row.Line); err != nil {
			return err
		}
	}
	return nil
}

// startsWithColumns takes an early row that names the several columns of an id
// as the header, and what is above it as a title.
func (l *IDList) startsWithColumns(row Row, idColumn string) bool {
	const mostTitles = 10
	if l.Header != "" || len(l.IDs) > mostTitles {
		return false
	}
	header := Table{names: row.Cells}
	if columns, err := header.IDColumns(idColumn); err == nil && len(columns) > 1 {
		if l.IDs != nil {
			l.Notes = append(l.Notes, fmt.Sprintf("%s: line %d is read as the header, and the list starts below it", l.Name, row.Line))
		}
		l.Header, l.columns, l.IDs, l.Lines = "id", columns, nil, nil
	}
	return l.columns != nil
}

func (l *IDList) idIn(row Row) string {
	if l.columns != nil {
		return row.id(l.columns)
	}
	return row.Cells[0]
}

// isHeader reports whether cell, coming next, would be the header.
func (l *IDList) isHeader(cell string) bool {
	return l.Header == "" && len(l.IDs) == 0 && (fold(cell) == "id" || fold(cell) == "row")
}

func (l *IDList) add(cell string, line int) error {
	switch {
	case l.isHeader(cell):
		l.Header = fold(cell)
	case isBlank(cell):
		return fmt.Errorf("line %d has nothing in its first column", line)
	case len(l.IDs) == MaxRows:
		return errTooLarge
	default:
		l.IDs, l.Lines = append(l.IDs, unguard(cell)), append(l.Lines, line)
	}
	return nil
}

// firstDelimiter returns what ends the first field, since only that matters.
func firstDelimiter(text string) (byte, error) {
	text = strings.TrimLeft(text, " \r\n")
	if rest := strings.TrimPrefix(text, "="); strings.HasPrefix(rest, `"`) {
		_, text, _ = cutQuoted(rest)
	}
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		text = text[:end]
	}
	// Where tabs or semicolons separate, commas are left unquoted.
	for _, d := range []byte("\t;") {
		if before, _, ok := strings.Cut(text, string(d)); ok && !strings.Contains(strings.ReplaceAll(before, ", ", ""), ",") {
			return d, nil
		}
	}
	return ',', nil
}

var plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// unguard takes off the apostrophe that CSV output puts before a formula.
func unguard(cell string) string {
	rest := strings.TrimLeftFunc(cell, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) })
	if strings.IndexAny(rest, "=+-@＝＋－＠") == 0 && !plainNumber.MatchString(rest) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}
