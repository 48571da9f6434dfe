package table

import (
	"slices"

	"github.com/tracemix/tmix/internal/table/xlsx"
)

// These rules are for what a sheet shows besides the text of its cells. They
// apply to the rows of data, so a title may be merged and a logo may stand beside it.

// rowsIn returns the rows on the lines from first to last.
func rowsIn(rows []Row, first, last int) []Row {
	index := func(line int) int {
		i, _ := slices.BinarySearchFunc(rows, line, func(r Row, line int) int { return r.Line - line })
		return i
	}
	return rows[index(first):index(max(first, last+1))]
}

func (r *Row) set(c int, cell string) {
	r.Cells = append(r.Cells, make([]string, max(0, c+1-len(r.Cells)))...)
	r.Cells[c] = cell
}

// spreadMerged gives the value of cells that are merged down one column to each
// of their rows. Any other merge is a doubt, since its value could belong to one
// of its cells or to all.
func (g *grid) spreadMerged(t *Table) {
	var spread, doubtful []xlsx.Area
	for _, area := range g.sheet.Merged {
		from, to := area.From.Column-1-g.margin, min(area.To.Column-g.margin, len(t.Columns))-1
		rows := rowsIn(t.Rows, area.From.Row, area.To.Row)
		if len(rows) == 0 || to < max(from, 0) {
			continue
		}
		value, covered := "", false
		if rows[0].Line == area.From.Row && from >= 0 {
			value = rows[0].cell(from)
		}
		for _, r := range rows {
			for c := max(from, 0); c <= min(to, len(r.Cells)-1); c++ {
				covered = covered || !isBlank(r.Cells[c]) && r.Cells[c] != value
			}
		}
		// In a lone column, the rows under a merged cell are empty, and gone.
		lost := len(t.Columns) == 1 && len(rows) <= area.To.Row-area.From.Row
		switch {
		case covered, area.From.Row < t.Rows[0].Line && area.From.Row >= t.HeaderLine, !isBlank(value) && (from < to || lost):
			doubtful = append(doubtful, area)
		case !isBlank(value) && len(rows) > 1:
			spread = append(spread, area)
			for i := range rows {
				rows[i].set(from, value)
			}
		}
	}
	if len(spread) > 0 {
		g.notef("cells %v%s are merged, and each of their rows is given the value", spread[0], andMore(len(spread)-1, "range"))
	}
	if len(doubtful) > 0 {
		g.doubtf("unmerge them", "line %d: cells %v%s are merged, so it is unclear what each holds", doubtful[0].From.Row, doubtful[0], andMore(len(doubtful)-1, "range"))
	}
}

// markPictures keeps a write-in that is a picture from being a blank vote.
func (g *grid) markPictures(t *Table) {
	var marked, unread, lost []xlsx.Ref
	for _, d := range g.sheet.Drawings {
		c := d.At.Column - 1 - g.margin
		if c < 0 || c >= len(t.Columns) || d.At.Row < t.Rows[0].Line || d.At.Row > t.Rows[len(t.Rows)-1].Line+1 {
			continue
		}
		switch rows := rowsIn(t.Rows, d.At.Row, d.At.Row); {
		case len(rows) == 0 && len(t.Columns) == 1 && d.Picture:
			lost = append(lost, d.At)
		case len(rows) == 0, rows[0].cell(c) == xlsx.Picture:
		case d.Picture && isBlank(rows[0].cell(c)):
			rows[0].set(c, xlsx.Picture)
			marked = append(marked, d.At)
		default:
			unread = append(unread, d.At)
		}
	}
	if len(marked) > 0 {
		g.notef("cell %v%s is blank under a picture, and is read as %s", marked[0], andMore(len(marked)-1, "cell"), quote(xlsx.Picture))
	}
	if len(unread) > 0 {
		g.notef("a picture or shape lies over cell %v%s, and is not read", unread[0], andMore(len(unread)-1, "cell"))
	}
	if len(lost) > 0 {
		g.doubtf("type what it says into its cell", "line %d has only a picture, at %v, and would be skipped as empty", lost[0].Row, lost[0])
	}
}

// findHidden keeps hidden columns out of the record, which is published. That
// holds under --as-is too, since the flag may be given for another cause.
func (g *grid) findHidden(t *Table) {
	for c, name := range t.Columns {
		if g.sheet.HiddenColumns[c+1+g.margin] {
			t.hidden = append(t.hidden, name)
		}
	}
	if t.hidden != nil {
		g.notef("hidden in the sheet, and so left out unless named: %s", QuoteAll(t.hidden))
	}
}
