package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook returns an xlsx file with a title and a table at B3, after edit.
func workbook(t *testing.T, edit func(*excelize.File) error) string {
	f := excelize.NewFile()
	must(t, f.SetCellStr("Sheet1", "B1", "Results"))
	for i, row := range [][]any{{"id", "vote", "n"}, {7, "007", 123456789012}, {8, " a\nb "}} {
		must(t, f.SetSheetRow("Sheet1", fmt.Sprint("B", i+3), &row))
	}
	if edit != nil {
		must(t, edit(f))
	}
	b, err := f.WriteToBuffer()
	must(t, err)
	return b.String()
}

func addSheet(rows ...[]string) func(*excelize.File) error {
	return func(f *excelize.File) error {
		_, err := f.NewSheet("Other")
		for i := 0; i < len(rows) && err == nil; i++ {
			err = f.SetSheetRow("Other", fmt.Sprint("A", i+1), &rows[i])
		}
		return err
	}
}

func TestWorkbook(t *testing.T) {
	const want = "id|vote|n¶7|007|123456789012¶8| a\nb |"
	two := workbook(t, addSheet([]string{"a", "b"}, []string{"c", "d"}))
	checkReads(t, map[string]readCase{
		"plain":       {text: workbook(t, nil), want: want, note: "skipped line 1 as a title"},
		"gzipped":     {text: gzipped(workbook(t, nil)), want: want, note: "title"},
		"empty sheet": {text: workbook(t, addSheet()), want: want, note: "title"},
		"notes sheet": {text: workbook(t, addSheet([]string{"read me"})), want: want, note: `read sheet "Sheet1", the only table`},
		"by name":     {text: two, opts: Options{Sheet: "other"}, want: "a|b¶c|d"},
		"by number":   {text: two, opts: Options{Sheet: "2"}, want: "a|b¶c|d"},
		"hidden row": {
			text: workbook(t, func(f *excelize.File) error { return f.SetRowVisible("Sheet1", 5, false) }),
			want: want, note: "line 5 is hidden",
		},
		"formula": {
			text: workbook(t, func(f *excelize.File) error { return f.SetCellFormula("Sheet1", "D5", "1+1") }),
			want: want, note: "1 formula with no saved result",
		},
		"number format": {
			text: workbook(t, func(f *excelize.File) error {
				style, err := f.NewStyle(&excelize.Style{CustomNumFmt: new("000")})
				must(t, err)
				return f.SetCellStyle("Sheet1", "B4", "B4", style)
			}),
			want: strings.Replace(want, "¶7", "¶007", 1), note: "title",
		},
	})
	equal(t, read(t, workbook(t, nil), Options{}).Rows[1].Line, 5)

	list, err := ReadIDs("-", strings.NewReader(two), Options{Sheet: "Other"}, nil)
	must(t, err)
	equal(t, list.IDs, []string{"a", "c"})

	_, err = Read(strings.NewReader(two), "t", Options{})
	wantError(t, err, `several sheets have data: "Sheet1", "Other"; choose one with --sheet`)
	_, err = Read(strings.NewReader(two), "t", Options{Sheet: "3"})
	wantError(t, err, `no sheet "3"`)
}

func TestBadWorkbooks(t *testing.T) {
	good := workbook(t, nil)
	wantError(t, new(grid).readWorkbook([]byte(good), "", 1000), "unpacks to more than the limit")
	_, err := Read(strings.NewReader(good[:len(good)/2]), "t", Options{})
	wantError(t, err, "the workbook is damaged")

	// A sound zip file whose sheet breaks off before its last row.
	cut := rewriteParts(t, good, func(part string) string {
		part, _, _ = strings.Cut(part, `<row r="5"`)
		return part
	})
	_, err = Read(strings.NewReader(cut), "t", Options{})
	wantError(t, err, "unexpected EOF")
}

func rewriteParts(t *testing.T, book string, edit func(part string) string) string {
	parts, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	must(t, err)
	var edited bytes.Buffer
	z := zip.NewWriter(&edited)
	for _, part := range parts.File {
		r, err := part.Open()
		must(t, err)
		data, err := io.ReadAll(r)
		must(t, err)
		w, err := z.Create(part.Name)
		must(t, err)
		_, err = io.WriteString(w, edit(string(data)))
		must(t, err)
	}
	must(t, z.Close())
	return edited.String()
}

func BenchmarkWorkbook(b *testing.B) {
	f := excelize.NewFile()
	for i := range 20_000 {
		if err := f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &[]any{i, fmt.Sprint("booth ", i%500), "Ann Lee", 1, 0}); err != nil {
			b.Fatal(err)
		}
	}
	data, err := f.WriteToBuffer()
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		read(b, data.String(), Options{NoHeader: true})
	}
}
