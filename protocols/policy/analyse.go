package policy

import (
	"slices"
	"sort"

	"github.com/tracemix/tmix/protocols/internal/crowd"
)

// Crowds gives each row's crowd: the least number of partners that it could
// still have, over all the ways in which the queries could be answered.
type Crowds struct{ Inputs, Outputs []int }

// Analyse returns the crowds that the queries leave in a mix of that many rows.
// It may understate a crowd and never overstates one, and it is exact for a
// single query. The queries' order is of no account. Each must pass [Query.Check].
func Analyse(rows int, queries []Query) Crowds {
	if rows <= 0 {
		return Crowds{}
	}
	in, out := byKind(queries)
	inputs, outputs := crowd.Sizes(rows, in, out)
	return Crowds{inputs, outputs}
}

// Pinned counts the inputs that the queries trace in, and could leave with one
// possible value in a column of the records: those that a min_distinct of 2
// would protect. cell gives each output's value. Each query must pass [Query.Check].
func Pinned(rows int, queries []Query, cell func(row int) (value string, readable bool)) (inputs int) {
	if rows <= 0 {
		return 0
	}
	in, out := byKind(queries)
	for _, values := range crowd.Values(in, out, numberValues(rows, cell)) {
		if values == 1 {
			inputs++
		}
	}
	return inputs
}

// A Summary says where a set of queries gives most away.
type Summary struct {
	Least           int   // the least crowd of any row
	Inputs, Outputs []int // the rows that have it, from 0
	Query           int   // the index of the query that brought it down to Least, or -1
}

// Summarise is [Analyse] with a summary. Finding the query to name takes up to
// one more analysis for each doubling of their number.
func Summarise(rows int, queries []Query) (Crowds, Summary) {
	crowds := Analyse(rows, queries)
	if rows <= 0 {
		return crowds, Summary{Query: -1}
	}
	least := crowds.least()
	enough := sort.Search(len(queries), func(n int) bool { return Analyse(rows, queries[:n]).least() <= least })
	return crowds, Summary{
		Least:   least,
		Inputs:  rowsWith(crowds.Inputs, least),
		Outputs: rowsWith(crowds.Outputs, least),
		Query:   enough - 1,
	}
}

func (c Crowds) least() int { return min(slices.Min(c.Inputs), slices.Min(c.Outputs)) }

func rowsWith(crowds []int, size int) []int {
	var rows []int
	for row, c := range crowds {
		if c == size {
			rows = append(rows, row)
		}
	}
	return rows
}

func byKind(queries []Query) (in, out []crowd.Query) {
	for _, q := range queries {
		plain := crowd.Query{Asked: q.Asked, Classes: q.Classes}
		if q.Kind == TraceIn {
			in = append(in, plain)
		} else {
			out = append(out, plain)
		}
	}
	return in, out
}
