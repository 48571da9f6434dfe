package page

import "fmt"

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
	Name string
	Bars []tallyBar
}

type tallyBar struct {
	count
	Share  string
	Length percent
}

func (f *facts) tallies() (t tallies) {
	for _, output := range f.outputs {
		if output.Unreadable {
			t.Unreadable++
		}
	}
	readable := len(f.outputs) - t.Unreadable
	for c, name := range f.manifest.Record {
		if len(t.Columns) == mostTallies {
			t.Unexamined = len(f.manifest.Record) - c
			break
		}
		counts := f.countValues(c)
		// Serial numbers and empty columns would fill the page, and say nothing.
		if serial := len(counts) == readable && readable > 4; len(counts) == 0 || serial || counts[""] == readable {
			t.Varied++
			continue
		}
		column := tally{Name: name}
		values := commonestFirst(counts)
		for _, value := range values {
			column.Bars = append(column.Bars, tallyBar{
				count: value, Share: fmt.Sprintf("%.1f%%", float64(share(value.Count, readable))), Length: share(value.Count, values[0].Count),
			})
		}
		t.Columns = append(t.Columns, column)
	}
	return t
}

// countValues returns nil as soon as a column has too many.
func (f *facts) countValues(column int) map[string]int {
	counts := map[string]int{}
	for _, output := range f.outputs {
		if output.Unreadable {
			continue
		}
		if counts[output.Record[column]]++; len(counts) > mostValues {
			return nil
		}
	}
	return counts
}
