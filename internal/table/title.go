package table

import (
	"fmt"
	"slices"
	"strings"
)

// skipTitles returns the index of the first row that is no title.
func skipTitles(rows []Row) (first int, _ error) {
	for first < maxPreamble {
		n, err := countTitles(rows[first:])
		if n == 0 {
			return first, err
		}
		first += n
	}
	return first, nil
}

// countTitles counts the titles that rows begin with. A title is a few cells,
// above a row that is much fuller and does not look like data.
func countTitles(rows []Row) (int, error) {
	widest := 0 // of the would-be titles
	for i := 1; i < min(len(rows), maxPreamble) && isTitleShaped(rows[i-1]); i++ {
		widest = max(widest, rows[i-1].filled())
		if !mostlyWider(rows[i+1:], widest) {
			break
		}
		n, judged := rows[i].filled(), i
		if widest > 1 && n > 1 && isBlank(rows[i].Cells[0]) {
			// This may be a row of contests. The rows above it are titles
			// only if a later row names the first column.
			below := rows[i:min(len(rows), i+maxHeaderRows)]
			judged += max(0, slices.IndexFunc(below, func(r Row) bool { return !isBlank(r.Cells[0]) }))
		} else if n <= widest || widest > 2 && n < 2*widest {
			continue
		}
		e, layout := weigh(rows, judged), titleSigns(rows, i)
		switch {
		case e.like > 0 && e.unlike == 0, rows[judged].filled() <= widest:
			return 0, nil // the first row is a header, with empty cells
		case layout == strong && (e.like == 0 || e.unlike > 0):
			return i, nil
		case e.isForeign() && (e.unlike > 1 || e.unlike > 0 && (widest == 1 || judged > i) || e.rare > 0 && layout == weak):
			return i, nil
		}
		return 0, fmt.Errorf("line %d could be a title, or a header with too few names; give --header-row %d if it is a title, or --header-row %[1]d if not",
			rows[0].Line, rows[i].Line)
	}
	return 0, nil
}

// isTitleShaped reports whether the row is one cell, or a run from the left.
func isTitleShaped(r Row) bool { return r.filled() == 1 || r.filled() == r.extent() }

// mostlyWider tells a table under a title from one row with too many fields.
func mostlyWider(rows []Row, width int) bool {
	rows = rows[:min(len(rows), sampleRows)]
	wider := 0
	for _, r := range rows {
		if len(r.Cells) > width {
			wider++
		}
	}
	return 2*wider >= len(rows)
}

type signs int

const (
	none signs = iota
	weak
	strong
)

// titleSigns says how far the rows above rows[i] are written as titles are:
// before an empty line, as a comment or a label, or as a phrase.
func titleSigns(rows []Row, i int) signs {
	first := rows[0]
	words := len(strings.Fields(strings.Join(first.Cells, " ")))
	if len(first.Cells) == 1 {
		words++ // a header would have its delimiters
	}
	switch {
	case gapBefore(rows, i), isRemark(first.Cells[0]), first.filled() == 1 && words > 2:
		return strong
	case first.filled() == 1 && words == 2:
		return weak
	}
	return none
}

func gapBefore(rows []Row, i int) bool {
	return rows[i].Line > rows[i-1].Line+1+countLineEnds(strings.Join(rows[i-1].Cells, ""))
}

func isRemark(cell string) bool { return strings.HasPrefix(cell, "# ") || strings.HasSuffix(cell, ":") }
