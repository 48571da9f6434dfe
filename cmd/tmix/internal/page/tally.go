package page

import (
	"fmt"

	"github.com/tracemix/tmix/protocols"
)

const (
	mostValues  = 30 // in a column that is worth a tally
	mostTallies = 8
)

// tallies count the values of the outputs' columns.
type tallies struct {
	Columns    []tally
	Varied     int // columns with too many values, or none
	Unexamined int // columns after the last tally for which there is room
	Unreadable int // rows
}

type tally struct {
	Name     string
	Bars     []tallyBar
	HasPaper bool
}

type tallyBar struct {
	count
	Share  string
	Length percent
	Paper  int // the paper records with this value
}

func (f *Facts) tallies() tallies {
	if f.memo.tallies == nil {
		f.memo.tallies = f.countOutputs()
	}
	return *f.memo.tallies
}

func (f *Facts) countOutputs() *tallies {
	t := new(tallies)
	for _, output := range f.Outputs {
		if output.Unreadable {
			t.Unreadable++
		}
	}
	for c, name := range f.Manifest.Record {
		if len(t.Columns) == mostTallies {
			t.Unexamined = len(f.Manifest.Record) - c
			break
		}
		counts := countFew(f.Outputs, func(output *protocols.Output) (string, bool) { return output.Record[c], !output.Unreadable })
		if column, worth := newTally(name, counts, len(f.Outputs)-t.Unreadable); worth {
			t.Columns = append(t.Columns, f.withPaper(column, c))
		} else {
			t.Varied++
		}
	}
	return t
}

// newTally finds serial numbers and empty columns not worth it: they would fill
// the page, and say nothing.
func newTally(name string, counts map[string]int, rows int) (column tally, worth bool) {
	if serial := len(counts) == rows && rows > 4; len(counts) == 0 || serial || counts[""] == rows {
		return column, false
	}
	column.Name = name
	values := commonestFirst(counts)
	for _, value := range values {
		column.Bars = append(column.Bars, tallyBar{
			count: value, Share: fmt.Sprintf("%.1f%%", float64(share(value.Count, rows))), Length: share(value.Count, values[0].Count),
		})
	}
	return column, true
}

// countFew counts the rows' values. It returns nil as soon as there are too many.
func countFew[T any](rows []T, value func(*T) (string, bool)) map[string]int {
	counts := map[string]int{}
	for i := range rows {
		if v, counted := value(&rows[i]); counted {
			if counts[v]++; len(counts) > mostValues {
				return nil
			}
		}
	}
	return counts
}
