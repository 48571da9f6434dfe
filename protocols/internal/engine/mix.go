package engine

import (
	"fmt"

	"github.com/tracemix/tmix/internal/parallel"
)

// FixInputs makes the rows that still count the input list. Its error ends the
// mix, and blames nobody.
func (m *Machine) FixInputs() error {
	m.InputRows = m.intake.counted()
	if rows, least := len(m.InputRows), m.manifest.MinRows; rows < least {
		return halt{TooFewRows, fmt.Sprintf("the input list has %d rows, and the manifest's minimum is %d", rows, least)}
	}
	return nil
}

// Inputs returns the input list, once it is fixed.
func (m *Machine) Inputs() (rows []Submitted, fixed bool) {
	if m.InputRows == nil {
		return nil, false
	}
	return describeRows(m.InputRows), true
}

// An Output is one row that came out of the mix.
type Output struct {
	Record []string // blank cells, if it is unreadable
	// Unreadable marks a row whose sender encrypted something other than a
	// record. It can be traced like any other.
	Unreadable bool
}

// Outputs returns the output list, once the mix is done.
func (m *Machine) Outputs() (rows []Output, mixed bool) {
	if !m.mixed() {
		return nil, false
	}
	return mapRows(len(m.InputRows), m.output), true
}

func (m *Machine) mixed() bool { return m.mix != nil && m.mix.State == Done }

func (m *Machine) output(j int) Output {
	columns := len(m.manifest.Record)
	if cells, ok := DecodeRecord(m.scheme.Record(j), columns); ok {
		return Output{Record: cells}
	}
	return Output{Record: make([]string, columns), Unreadable: true}
}

func (m *Machine) publicColumn(column int) []string {
	return mapRows(len(m.InputRows), func(i int) string { return m.InputRows[i].Public[column] })
}

func (m *Machine) recordColumn(column int) []string {
	return mapRows(len(m.InputRows), func(j int) string { return m.output(j).Record[column] })
}

// mapRows is [parallel.Map] for work too light to hand out row by row.
func mapRows[T any](n int, f func(i int) T) []T {
	results := make([]T, n)
	parallel.For(n, 4096, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			results[i] = f(i)
		}
	})
	return results
}
