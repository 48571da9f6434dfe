package wire

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A Policy says which queries the servers answer. A row's crowd is the least
// number of partners that it could still have, however the queries are answered.
type Policy struct {
	MinCrowd      int  `cbor:"1,keyasint"` // the least crowd of any row
	MinCrowdAsked int  `cbor:"2,keyasint"` // the same, for rows that a query asks about
	Manual        bool `cbor:"3,keyasint"` // operators approve the close and each query

	// Queriers grants rights. A querier who is not here may ask nothing.
	Queriers []QuerierPolicy `cbor:"4,keyasint"`
}

// A QuerierPolicy says what one querier may ask.
type QuerierPolicy struct {
	Name       string `cbor:"1,keyasint"`
	TraceIn    bool   `cbor:"2,keyasint"`
	TraceOut   bool   `cbor:"3,keyasint"`
	MaxQueries int    `cbor:"4,keyasint"` // or NoLimit
	MaxAsked   int    `cbor:"5,keyasint"` // rows over all queries, or NoLimit

	// WholeGroups are public columns whose groups no trace-out class may split.
	WholeGroups []string `cbor:"6,keyasint"`
	// MinDistinct limits what a trace-in may tell about record columns.
	MinDistinct []Distinct `cbor:"7,keyasint"`
}

// Distinct demands that an asked row keep Least possible values of a column.
type Distinct struct {
	Column string `cbor:"1,keyasint"`
	Least  int    `cbor:"2,keyasint"`
}

func (p *Policy) validate(t *Terms, parties *roster) error {
	err := cmp.Or(
		inRange("min_crowd", p.MinCrowd, 1, MaxRows),
		inRange("min_crowd_asked", p.MinCrowdAsked, 1, MaxRows),
	)
	if err != nil {
		return err
	}
	var names []string
	for _, q := range p.Queriers {
		if !parties.byName[q.Name].roles.Has(Querier) {
			return fmt.Errorf("%q is not among the queriers", q.Name)
		}
		if err := q.validate(t); err != nil {
			return fmt.Errorf("querier %s: %w", q.Name, err)
		}
		// Otherwise asking about every row would lower every row's crowd.
		if p.MinCrowdAsked < p.MinCrowd && q.MaxAsked == NoLimit {
			return fmt.Errorf("min_crowd_asked is below min_crowd, so querier %s needs a max_asked", q.Name)
		}
		names = append(names, q.Name)
	}
	return checkDistinct("querier", names)
}

func (q *QuerierPolicy) validate(t *Terms) error {
	if q.MaxQueries < NoLimit {
		return errors.New("max_queries is negative")
	}
	if q.MaxAsked < NoLimit {
		return errors.New("max_asked is negative")
	}
	var columns []string
	for _, d := range q.MinDistinct {
		if err := inRange(fmt.Sprintf("min_distinct of %q", d.Column), d.Least, 1, MaxRows); err != nil {
			return err
		}
		columns = append(columns, d.Column)
	}
	return cmp.Or(
		checkAmong("whole_groups", q.WholeGroups, "public", t.Public),
		checkAmong("min_distinct", columns, "record", t.Record),
	)
}

// checkAmong checks that a rule names only columns of one kind, each once.
func checkAmong(rule string, named []string, kind string, columns []string) error {
	if err := checkDistinct(rule+" column", named); err != nil {
		return err
	}
	for _, column := range named {
		if !slices.Contains(columns, column) {
			return fmt.Errorf("%s names %q, which is not a %s column", rule, column, kind)
		}
	}
	return nil
}
