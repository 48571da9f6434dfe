package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table/xlsx"
)

// readWorkbook reads one sheet of an xlsx file, with cells as they are shown.
func (g *grid) readWorkbook(data []byte, sheet string, limit int64) error {
	book, err := xlsx.Open(data, limit)
	if err != nil {
		return err
	}
	tab, err := g.chooseSheet(book, sheet)
	if err != nil {
		return err
	}
	var hidden tally
	var tooLarge error
	g.sheet, err = book.Read(tab, func(r xlsx.Row) bool {
		if row := (Row{r.Number, r.Cells}); !g.skips(row) {
			if r.Hidden && len(r.Cells) > 0 {
				hidden.add(r.Number)
			}
			tooLarge = g.add(row, false)
		}
		return tooLarge == nil
	})
	if err != nil || tooLarge != nil {
		return cmp.Or(err, tooLarge)
	}
	if hidden.n > 0 {
		g.notef("%v is hidden in the sheet, and is read like any other", hidden)
	}
	g.reportCells()
	return nil
}

// reportCells says which cells could not be read as they are shown.
func (g *grid) reportCells() {
	cells := func(f xlsx.Finding) string { return fmt.Sprintf("cell %v%s", f.First, andMore(f.Count-1, "cell")) }
	if f := g.sheet.Missing; f.Count > 0 {
		g.doubtf("export it again", "the workbook is damaged: the text of %s on line %d is not in the file, so it would be blank", cells(f), f.First.Row)
	}
	if f := g.sheet.Unshown; f.Count > 0 {
		g.notef("%s is read as it is stored, not as its number format %s may show it", cells(f), quote(f.Detail))
	}
	if f := g.sheet.Unsaved; f.Count > 0 {
		g.notef("the sheet has %s with no saved result, from cell %v on, read as blank; to mend that, save it again from a spreadsheet", english.Counted(f.Count, "formula"), f.First)
	}
	if f := g.sheet.Errors; f.Count > 0 {
		g.notef("%s holds the error %s, which is read as text", cells(f), quote(f.Detail))
	}
	if f := g.sheet.Pictures; f.Count > 0 {
		g.notef("%s holds a picture, and is read as %s", cells(f), quote(xlsx.Picture))
	}
}

// chooseSheet returns the wanted sheet, or else the only visible table.
func (g *grid) chooseSheet(book *xlsx.Book, wanted string) (xlsx.Tab, error) {
	sheets := book.Sheets
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(s xlsx.Tab) bool { return fold(s.Name) == fold(wanted) }); i >= 0 {
			return sheets[i], nil
		}
		if n, err := strconv.Atoi(wanted); err == nil && 1 <= n && n <= len(sheets) {
			return sheets[n-1], nil
		}
		return xlsx.Tab{}, fmt.Errorf("no sheet %s; --sheet takes one of %s", quote(wanted), quoteTabs(sheets))
	}
	var used, tables []xlsx.Tab
	for _, sheet := range sheets {
		rows, wide := measureSheet(book, sheet)
		if rows > 0 {
			used = append(used, sheet)
		}
		if wide > 1 {
			tables = append(tables, sheet)
		}
	}
	switch {
	case len(used) == 0:
		return xlsx.Tab{}, fmt.Errorf("no visible sheet has data; --sheet takes one of %s", quoteTabs(sheets))
	case len(used) == 1:
		return used[0], nil
	case len(tables) == 1:
		g.notef("read sheet %s, the only table among %s; if that is wrong, give --sheet", quote(tables[0].Name), quoteTabs(used))
		return tables[0], nil
	}
	return xlsx.Tab{}, fmt.Errorf("several sheets have data: %s; choose one with --sheet", quoteTabs(used))
}

func quoteTabs(tabs []xlsx.Tab) string {
	names := make([]string, len(tabs))
	for i, tab := range tabs {
		names[i] = tab.Name
	}
	return QuoteAll(names)
}

// measureSheet counts the first rows of a visible sheet that have text, and
// those that have it in several cells, as a table does and a page of notes does not.
func measureSheet(book *xlsx.Book, tab xlsx.Tab) (used, wide int) {
	if !tab.Visible {
		return 0, 0
	}
	_, err := book.Read(tab, func(r xlsx.Row) bool {
		n := Row{Cells: r.Cells}.filled()
		if n > 0 {
			used++
		}
		if n > 1 {
			wide++
		}
		return used < sampleRows
	})
	if err != nil {
		return sampleRows, sampleRows // never pass over a damaged sheet
	}
	return used, wide
}
