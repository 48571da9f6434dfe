package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// readWorkbook reads one sheet of an xlsx file, with cells as they are shown.
func (g *grid) readWorkbook(data []byte, sheet string, limit int64) (err error) {
	defer func() {
		// excelize trusts some of the indexes that it finds in a file.
		if p := recover(); p != nil {
			err = damaged(p)
		}
	}()
	g.workbook = true
	if err := g.inspect(data, limit); err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit:    limit,
		UnzipXMLSizeLimit: limit, // any less, and records spill to a temporary file
		ShortDatePattern:  "yyyy-mm-dd",
	})
	if err != nil {
		return damaged(err)
	}
	defer book.Close()
	if sheet, err = g.chooseSheet(book, sheet); err != nil {
		return err
	}
	rows, err := book.Rows(sheet)
	if err != nil {
		return damaged(err)
	}
	var hidden tally
	for line := 1; rows.Next(); line++ {
		isHidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns()
		if err != nil {
			return damaged(err)
		}
		if isHidden && len(cells) > 0 {
			hidden.add(line)
		}
		if err := g.add(Row{line, cells}, false); err != nil {
			return err
		}
	}
	if err := rows.Close(); err != nil {
		return damaged(err)
	}
	if hidden.n > 0 {
		g.notef("%v is hidden in the sheet, and is read like any other", hidden)
	}
	return nil
}

func damaged(cause any) error {
	return fmt.Errorf("the workbook is damaged: %s", quote(fmt.Sprint(cause)))
}

// chooseSheet returns the wanted sheet, or else the only visible table.
func (g *grid) chooseSheet(book *excelize.File, wanted string) (string, error) {
	sheets := book.GetSheetList()
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(s string) bool { return fold(s) == fold(wanted) }); i >= 0 {
			return sheets[i], nil
		}
		if n, err := strconv.Atoi(wanted); err == nil && 1 <= n && n <= len(sheets) {
			return sheets[n-1], nil
		}
		return "", fmt.Errorf("no sheet %s; --sheet takes one of %s", quote(wanted), QuoteAll(sheets))
	}
	var used, tables []string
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
		return "", fmt.Errorf("no visible sheet has data; --sheet takes one of %s", QuoteAll(sheets))
	case len(used) == 1:
		return used[0], nil
	case len(tables) == 1:
		g.notef("read sheet %s, the only table among %s; if that is wrong, give --sheet", quote(tables[0]), QuoteAll(used))
		return tables[0], nil
	}
	return "", fmt.Errorf("several sheets have data: %s; choose one with --sheet", QuoteAll(used))
}

// measureSheet counts the first rows of a visible sheet that have text, and
// those that have it in several cells, as a table does and a page of notes does not.
func measureSheet(book *excelize.File, sheet string) (used, wide int) {
	if visible, err := book.GetSheetVisible(sheet); err != nil || !visible {
		return 0, 0
	}
	rows, err := book.Rows(sheet)
	if err != nil {
		return 0, 0
	}
	defer rows.Close()
	for used < sampleRows && rows.Next() {
		cells, err := rows.Columns()
		if err != nil {
			return sampleRows, sampleRows // never pass over a damaged sheet
		}
		n := Row{Cells: cells}.filled()
		if n > 0 {
			used++
		}
		if n > 1 {
			wide++
		}
	}
	return used, wide
}

// inspect looks for what excelize passes over in silence: a sheet whose XML
// breaks off, and formulas that were saved without their results.
func (g *grid) inspect(data []byte, limit int64) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	left := uint64(limit) // archive/zip holds each part to its declared size
	var sheets []*zip.File
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", limit>>20)
		}
		left -= part.UncompressedSize64
		if name := strings.ToLower(part.Name); strings.Contains(name, "worksheets") && strings.HasSuffix(name, ".xml") {
			sheets = append(sheets, part)
		}
	}
	if len(sheets) == 0 {
		return errors.New("this is a zip file but no xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	unsaved := 0
	for _, part := range sheets {
		n, err := countUnsavedResults(part)
		if err != nil {
			return damaged(err)
		}
		unsaved += n
	}
	if unsaved > 0 {
		g.notef("the workbook has %s with no saved result, read as blank; to mend that, save it again from a spreadsheet", count(unsaved, "formula"))
	}
	return nil
}

func countUnsavedResults(sheet *zip.File) (n int, _ error) {
	r, err := sheet.Open()
	if err != nil {
		return 0, err
	}
	defer r.Close()
	var element string
	waiting := false // the cell has a formula, and no value so far
	for d := xml.NewDecoder(r); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return n, nil
		} else if err != nil {
			return 0, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			element = t.Name.Local
			waiting = element == "f" || waiting && element != "c"
		case xml.CharData:
			waiting = waiting && element != "v"
		case xml.EndElement:
			if waiting && t.Name.Local == "c" {
				n++
			}
		}
	}
}
