package xlsx

import (
	"slices"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readAll(t *testing.T, data []byte) (rows [][]string, _ *Sheet) {
	t.Helper()
	book, err := Open(data, 1<<24)
	must(t, err)
	sheet, err := book.Read(book.Sheets[0], func(r Row) bool {
		rows = append(rows, r.Cells)
		return true
	})
	must(t, err)
	return rows, sheet
}

func TestBuiltInFormats(t *testing.T) {
	day := time.Date(2024, 3, 1, 18, 30, 0, 0, time.UTC)
	for _, date1904 := range []bool{false, true} {
		f := excelize.NewFile()
		must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
		must(t, f.SetSheetRow("Sheet1", "A1", &[]any{day, day, day, 1234567, 0.25, 7, true}))
		for c, id := range []int{14, 22, 18, 3, 9, 31, 0} {
			style, err := f.NewStyle(&excelize.Style{Font: &excelize.Font{Size: float64(10 + c)}})
			must(t, err)
			f.Styles.CellXfs.Xf[style].NumFmtID = &id // NewStyle would drop a country's format
			must(t, f.SetCellStyle("Sheet1", Ref{c + 1, 1}.String(), Ref{c + 1, 1}.String(), style))
		}
		data, err := f.WriteToBuffer()
		must(t, err)
		rows, sheet := readAll(t, data.Bytes())
		want := []string{"2024-03-01", "2024-03-01 18:30", "6:30 PM", "1,234,567", "25%", "7", "TRUE"}
		// Format 31 depends on the country of whoever opens the file.
		if !slices.Equal(rows[0], want) || sheet.Unshown != (Finding{1, Ref{6, 1}, "number 31"}) {
			t.Errorf("got %q and %+v", rows, sheet.Unshown)
		}
	}
}
