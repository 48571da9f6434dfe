package table

import "strings"

// A Row is one row of data.
type Row struct {
	Line  int      // where it starts in the file or sheet, from 1
	Cells []string // one for each column, exactly as written
}

// Pick returns the cells at the given indexes, as from [Table.Select].
func (r Row) Pick(columns []int) []string {
	cells := make([]string, len(columns))
	for i, c := range columns {
		cells[i] = r.cell(c)
	}
	return cells
}

func (r Row) cell(c int) string {
	if c < len(r.Cells) {
		return r.Cells[c]
	}
	return ""
}

func isBlank(cell string) bool { return strings.TrimSpace(cell) == "" }

// extent is the number of cells up to the last that is not blank.
func (r Row) extent() int {
	n := len(r.Cells)
	for n > 0 && isBlank(r.Cells[n-1]) {
		n--
	}
	return n
}

// filled is the number of cells that are not blank.
func (r Row) filled() (n int) {
	for _, cell := range r.Cells {
		if !isBlank(cell) {
			n++
		}
	}
	return n
}

// reach is the greatest extent among rows.
func reach(rows []Row) (n int) {
	for _, r := range rows {
		if len(r.Cells) > n {
			n = max(n, r.extent())
		}
	}
	return n
}
