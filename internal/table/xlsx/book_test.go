package xlsx

import (
	"testing"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t testing.TB, f *excelize.File) []byte {
	data, err := f.WriteToBuffer()
	must(t, err)
	return data.Bytes()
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
