package table

import (
	"bytes"
	"image"
	"image/png"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// sheet makes a workbook of three ballots in B2:D5, under a title. The second has no vote.
func sheet(t *testing.T, edits ...func(*excelize.File) error) string {
	f := excelize.NewFile()
	for cell, row := range map[string][]any{
		"B1": {"Results of the day"}, "B2": {"id", "ward", "vote"}, "B3": {"x1", "East", "Ann"}, "B4": {"x2", "East"}, "B5": {"x3", "West", "Bob"},
	} {
		must(t, f.SetSheetRow("Sheet1", cell, &row))
	}
	for _, edit := range edits {
		must(t, edit(f))
	}
	b, err := f.WriteToBuffer()
	must(t, err)
	return b.String()
}

func merge(from, to string) func(*excelize.File) error {
	return func(f *excelize.File) error { return f.MergeCell("Sheet1", from, to) }
}

func picture(cell string) func(*excelize.File) error {
	return func(f *excelize.File) error {
		var b bytes.Buffer
		if err := png.Encode(&b, image.NewGray(image.Rect(0, 0, 4, 4))); err != nil {
			return err
		}
		return f.AddPictureFromBytes("Sheet1", cell, &excelize.Picture{Extension: ".png", File: b.Bytes()})
	}
}

// withCell gives the second ballot's vote as XML.
func withCell(t *testing.T, cell string) string {
	return rewriteParts(t, sheet(t), func(part string) string {
		return strings.Replace(part, `</row><row r="5"`, cell+`</row><row r="5"`, 1)
	})
}

func TestWhatLiesOverCells(t *testing.T) {
	with := func(vote string) string { return "id|ward|vote¶x1|East|Ann¶x2|East|" + vote + "¶x3|West|Bob" }
	asIs := Options{AsIs: true}
	missing := withCell(t, `<c r="D4" t="s"><v>99</v></c>`)
	checkReads(t, map[string]readCase{
		"merged down":         {text: sheet(t, merge("D3", "D4")), want: with("Ann"), note: "cells D3:D4 are merged"},
		"merged across":       {text: sheet(t, merge("C4", "D4")), opts: asIs, want: with(""), note: "C4:D4"},
		"picture":             {text: sheet(t, picture("D4")), want: with("(picture)"), note: "cell D4 is blank under a picture"},
		"picture over a vote": {text: sheet(t, picture("D3")), want: with(""), note: "lies over cell D3"},
		"picture in a cell":   {text: withCell(t, `<c r="D4" t="e" vm="1"><v>#VALUE!</v></c>`), want: with("(picture)"), note: "cell D4 holds a picture"},
		"error":               {text: withCell(t, `<c r="D4" t="e"><v>#REF!</v></c>`), want: with("#REF!"), note: "cell D4 holds the error"},
		"missing text":        {text: missing, opts: asIs, want: with(""), note: "cell D4"},
		"long number":         {text: withCell(t, `<c r="D4"><v>12345678901234567</v></c>`), want: with("12345678901234567"), note: "title"},
		"rich text": {
			text: withCell(t, `<c t="inlineStr"><is><r><rPr><b/></rPr><t>A_x000D_</t></r><r><t>_x005F_x0041_</t></r><rPh><t>a</t></rPh></is></c>`),
			want: with("A\r_x0041_"), note: "title",
		},
	})
	equal(t, read(t, sheet(t, merge("B1", "D1"), picture("D1"), picture("G4")), Options{}).Notes, read(t, sheet(t), Options{}).Notes)
	for text, want := range map[string]string{
		sheet(t, merge("C4", "D4")): "line 4: cells C4:D4 are merged",
		sheet(t, merge("D2", "D3")): "cells D2:D3 are merged",
		missing:                     "damaged: the text of cell D4 on line 4",
		withCell(t, `<c r="D4" t="s"><v>Ann</v></c>`):   "damaged: the text of cell D4",
		withCell(t, `<c r="C4"><v>1</v></c>`):           "the cells of row 4 are out of order",
		withCell(t, `</row><row r="3"><c><v>1</v></c>`): "row 3 comes after row 4",
	} {
		_, err := Read(strings.NewReader(text), "t", Options{})
		wantError(t, err, want)
	}
}

func TestNumberFormats(t *testing.T) {
	for _, c := range []struct {
		format     string
		value      any
		want, note string
	}{
		{`"Yes";"Yes";"No"`, 0, "No", ""},
		{`[=1]"Ann";[=2]"Bob";"Cy"`, 2, "Bob", ""},
		{`[=1]"Ann";[=2]"Bob";"Cy"`, 3, "Cy", ""},
		{"General", 100000000001, "100000000001", ""},
		{"#,##0.00;(#,##0.00)", -1234.565, "(1,234.57)", ""},
		{"dd/mm/yyyy", 45352, "01/03/2024", ""},
		{"0.00E+00", 100000000001, "100000000001", `cell D4 is read as it is stored, not as its number format "0.00E+00"`},
		{"0;-0;", 0, "0", "cell D4 is read as it is stored"},
		{";;;", "Cy", "Cy", "cell D4 is read as it is stored"},
	} {
		tab := read(t, sheet(t, func(f *excelize.File) error {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
			must(t, err)
			must(t, f.SetCellValue("Sheet1", "D4", c.value))
			return f.SetCellStyle("Sheet1", "D4", "D4", style)
		}), Options{})
		equal(t, tab.Rows[1].Cells[2], c.want)
		wantNote(t, tab.Notes[:len(tab.Notes)-2], c.note) // the last two are of the margin and the title
	}
}

func TestAHiddenColumnIsUsedOnlyIfNamed(t *testing.T) {
	tab := read(t, sheet(t, func(f *excelize.File) error { return f.SetColVisible("Sheet1", "C", false) }), Options{AsIs: true})
	wantNote(t, tab.Notes, `left out unless named: "ward"`)
	for record, want := range map[string][]string{"": {"vote"}, "2-3": {"vote"}, "ward,vote": {"ward", "vote"}} {
		layout, err := tab.Choose("id", "", record)
		must(t, err)
		equal(t, layout.Record, want)
	}
}
