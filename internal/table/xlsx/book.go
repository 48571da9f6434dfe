// Package xlsx reads the cells of a workbook, and what lies over them.
//
// A cell is read as it is shown where that is certain. Otherwise it is read as
// it is stored, and [Sheet.Unshown] says so. excelize opens the file and writes
// dates; it renders nothing else, since it misreads formats of several sections
// and reads a damaged cell as blank.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Book is an open workbook.
type Book struct {
	Sheets []Tab

	parts   map[string][]byte // by their names in lower case
	strings []string
	formats *formats
}

// A Tab is a sheet that has not been read.
type Tab struct {
	Name    string
	Visible bool
	part    string // empty for a chart
}

func damaged(cause any) error {
	return fmt.Errorf("the workbook is damaged: %.80q", fmt.Sprint(cause))
}

// Open opens a workbook that unpacks to at most limit bytes.
func Open(data []byte, limit int64) (_ *Book, err error) {
	defer func() {
		// excelize trusts some of the indexes that it finds in a file.
		if p := recover(); p != nil {
			err = damaged(p)
		}
	}()
	if err := checkArchive(data, limit); err != nil {
		return nil, err
	}
	// With any lower limit on XML, records would spill to a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, damaged(err)
	}
	defer file.Close()
	b := &Book{parts: map[string][]byte{}}
	for name, content := range file.Pkg.Range {
		b.parts[strings.ToLower(name.(string))], _ = content.([]byte)
	}
	if err := b.readIndex(file); err != nil {
		return nil, damaged(err)
	}
	return b, nil
}

func checkArchive(data []byte, limit int64) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	left := uint64(limit) // archive/zip holds each part to its declared size
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", limit>>20)
		}
		left -= part.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(part *zip.File) bool {
		name := strings.ToLower(part.Name)
		return strings.Contains(name, "worksheets") && strings.HasSuffix(name, ".xml")
	}) {
		return errors.New("this is a zip file but no xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	return nil
}

// readIndex finds the sheets, the shared strings and the number formats.
func (b *Book) readIndex(file *excelize.File) error {
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return err
	}
	b.formats = newFormats(file, properties.Date1904)
	root, err := b.links("")
	if err != nil {
		return err
	}
	links, err := b.links(root.ofType("officeDocument"))
	if err != nil {
		return err
	}
	for _, sheet := range file.WorkBook.Sheets.Sheet {
		tab := Tab{Name: sheet.Name, Visible: sheet.State == "" || sheet.State == "visible"}
		if link := links.withID(sheet.ID); !strings.HasSuffix(link.Type, "/chartsheet") {
			if tab.part = link.Target; b.parts[tab.part] == nil {
				return fmt.Errorf("the sheet %s is missing", sheet.Name)
			}
		}
		b.Sheets = append(b.Sheets, tab)
	}
	return b.walk(cmp.Or(links.ofType("sharedStrings"), "xl/sharedstrings.xml"), func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, err := readRichText(d)
		b.strings = append(b.strings, text)
		return err
	})
}
