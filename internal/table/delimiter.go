package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// sampleRows is how many rows a guess looks at.
const sampleRows = 200

// delimiters are the ones that can be detected.
const delimiters = "\t,;|"

// sepLine is Excel's way to declare the delimiter. Saving again may pad it.
var sepLine = regexp.MustCompile(`^"?(?i:sep)=([^"\r\n[:^ascii:]])"?[,;\t ]*(\r\n|\r|\n|$)`)

// newScanner takes the delimiter from the flag, a sep= line, or else sniff.
func newScanner(text, flag string, sniff func(string) (byte, error)) (s scanner, err error) {
	s.text = text
	declared := sepLine.FindStringSubmatch(text[:min(len(text), MaxColumns)])
	if declared != nil {
		s = scanner{text: text[len(declared[0]):], delimiter: declared[1][0], line: 1}
	}
	if flag != "" {
		s.delimiter, err = parseDelimiter(flag)
	} else if declared == nil {
		s.delimiter, err = sniff(text)
	}
	return s, err
}

// sniffDelimiter picks the delimiter that best makes a table of the text.
func sniffDelimiter(text string) (byte, error) {
	best, rival := byte(','), byte(0)
	bestFit := []int{0}
	for _, d := range []byte(delimiters) {
		fit := measureFit(text, d)
		switch order := slices.Compare(fit, bestFit); {
		case order > 0:
			best, bestFit, rival = d, fit, 0
		case order == 0 && best != '\t': // text seldom holds tabs by chance
			rival = d
		}
	}
	if rival != 0 {
		return 0, fmt.Errorf("both %q and %q could separate the fields; choose one with --delimiter", best, rival)
	}
	return best, nil
}

// measureFit counts, most telling first, the rows that d splits, those that it
// splits equally, and those where no space follows it as one would in prose.
// It returns nil if d is no delimiter here.
func measureFit(text string, d byte) []int {
	s := scanner{text: text, delimiter: d}
	var rows []Row
	var split, equal, tight int
	widths := map[int]int{}
	for len(rows) < sampleRows && s.text != "" {
		row, written, err := s.next()
		if err != nil {
			break
		}
		if row.extent() == 0 {
			continue
		}
		if rows = append(rows, row); len(row.Cells) == 1 {
			continue
		}
		split++
		widths[len(row.Cells)]++
		equal = max(equal, widths[len(row.Cells)])
		if !strings.Contains(written, string(d)+" ") {
			tight++
		}
	}
	if split == 0 {
		return nil
	}
	// A first row that d leaves whole must be a title, over a header and rows
	// that it splits alike. Otherwise d is just text in a single column.
	if len(rows[0].Cells) == 1 {
		if titles, err := skipTitles(rows); titles == 0 && err == nil || equal < 2 || 3*split < len(rows) {
			return nil
		}
	}
	return []int{split, equal, tight}
}

// isSpaced reports whether the header and the rows alike are typed with a
// space after each delimiter, as in "id, booth, vote".
func isSpaced(s scanner) bool {
	spacedRows := 0
	for n := 0; n < sampleRows && s.text != "" && s.delimiter != '\t'; n++ {
		row, written, err := s.next()
		if err != nil {
			return false
		}
		spaced := false
		for _, cell := range row.Cells[1:] {
			switch {
			case strings.HasPrefix(cell, " "):
				spaced = true
			case cell == "" || strings.Contains(written, `"`+strings.ReplaceAll(cell, `"`, `""`)+`"`): // quoted
			default:
				return false
			}
		}
		if spaced && strings.Contains(written, string(s.delimiter)+" ") {
			spacedRows++
		} else if spacedRows == 0 && row.filled() > 1 {
			return false
		}
	}
	return spacedRows > 1
}
