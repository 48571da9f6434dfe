package querier

import "github.com/tracemix/tmix/protocols/policy"

// cell returns a reader of one column. An unreadable row has no value.
func (s Side) cell(column int) func(row int) (value string, readable bool) {
	return func(row int) (string, bool) { return s.Rows[row][column], s.Unreadable == nil || !s.Unreadable[row] }
}

// unanimous reports, for each part of the rows, whether it has exactly one
// value in a column.
func (s Side) unanimous(column, parts int, partOf func(row int) int) []bool {
	cell, first, alike := s.cell(column), make([]int, parts), make([]bool, parts)
	for row, mixed := 0, 0; row < len(s.Rows) && mixed < parts; row++ {
		switch value, readable := cell(row); {
		case !readable:
		case first[partOf(row)] == 0:
			first[partOf(row)], alike[partOf(row)] = row+1, true
		case alike[partOf(row)] && value != s.Rows[first[partOf(row)]-1][column]:
			alike[partOf(row)] = false
			mixed++
		}
	}
	return alike
}

// cellsOf parts the outputs into those that no query tells apart.
func cellsOf(rows int, queries []policy.Query) (cellOf []int32, cells int) {
	cellOf = make([]int32, rows)
	for _, q := range queries {
		classes := q.Classes
		if q.Kind == policy.TraceOut {
			classes = make([]uint16, rows)
			for _, row := range q.Asked {
				classes[row] = 1
			}
		}
		numbers := map[[2]int32]int32{}
		for row, class := range classes {
			part := [2]int32{cellOf[row], int32(class)}
			number, seen := numbers[part]
			if !seen {
				number = int32(len(numbers))
				numbers[part] = number
			}
			cellOf[row] = number
		}
		cells = len(numbers)
	}
	return cellOf, cells
}
