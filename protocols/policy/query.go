// Package policy decides which queries a mixnet answers, and says what a set of
// queries could give away.
//
// [Parse] reads a policy file. A [Ledger] judges each query against the policy
// and the queries already spent. [Analyse] and [Summarise] give the crowds that
// the verdicts rest on. docs/spec/policy.md defines it, and
// docs/reference/policy.md describes the keys.
//
// Nothing here depends on a clock, on randomness or on the platform, so every
// server and auditor reaches the same verdicts.
package policy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// A Kind says which side a query asks about.
type Kind uint8

// The kinds of query.
const (
	TraceIn  Kind = 1 // asks about inputs, and classes the outputs
	TraceOut Kind = 2 // asks about outputs, and classes the inputs
)

// String returns "in" or "out".
func (k Kind) String() string {
	switch k {
	case TraceIn:
		return "in"
	case TraceOut:
		return "out"
	}
	return fmt.Sprintf("kind %d", uint8(k))
}

// A Query asks, for each asked row, the class of its partner on the other side.
type Query struct {
	Kind    Kind
	Asked   []int    // rows from 0, ascending
	Classes []uint16 // the class of every row of the other side
}

// Check reports why q is not a query on a mix of that many rows, if it is not.
// Its messages number rows from 1.
func (q Query) Check(rows int) error {
	if q.Kind != TraceIn && q.Kind != TraceOut {
		return fmt.Errorf("the query is of unknown kind %d", uint8(q.Kind))
	}
	if len(q.Asked) == 0 {
		return errors.New("the query asks about no row")
	}
	for i, row := range q.Asked {
		switch {
		case row < 0 || row >= rows:
			return fmt.Errorf("the query asks about a row outside the list of %d", rows)
		case i > 0 && row == q.Asked[i-1]:
			return fmt.Errorf("the query asks about row %d twice", row+1)
		case i > 0 && row < q.Asked[i-1]:
			return fmt.Errorf("the asked rows are not in ascending order: row %d follows row %d", row+1, q.Asked[i-1]+1)
		}
	}
	if len(q.Classes) != rows {
		return fmt.Errorf("the query gives a class to %d rows, and the list has %d", len(q.Classes), rows)
	}
	sizes := q.ClassSizes()
	if len(sizes) > wire.MaxClasses {
		return fmt.Errorf("the query has %d classes, and the limit is %d", len(sizes), wire.MaxClasses)
	}
	if empty := slices.Index(sizes, 0); empty >= 0 {
		return fmt.Errorf("class %d of the query has no rows", empty)
	}
	if len(sizes) < 2 {
		return errors.New("the query has one class, and needs at least two")
	}
	return nil
}

// ClassSizes returns the number of rows in each class, up to the highest in use.
func (q Query) ClassSizes() []int {
	if len(q.Classes) == 0 {
		return nil
	}
	sizes := make([]int, int(slices.Max(q.Classes))+1)
	for _, class := range q.Classes {
		sizes[class]++
	}
	return sizes
}
