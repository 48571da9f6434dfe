// Package paper holds a mix's outputs against a table of paper records.
//
// [Read] takes the table, and [Records.Compare] lists what it does not bear out.
package paper

import (
	"fmt"

	"github.com/tracemix/tmix/internal/table"
)

// Records are a table's rows, cut to the record columns that it has.
type Records struct {
	Key   string   // the record column that ties an output to its paper record
	Lacks []string // the record columns that the table does not have

	columns []string // of the mixnet's records
	key     int      // among them
	has     []int    // likewise, one for each cell of an entry
	entries []table.Entry
}

// Read finds a mixnet's record columns in t. key is the value of --key.
func Read(t *table.Table, key string, columns []string) (*Records, error) {
	keyInTable, err := t.Column(key)
	if err != nil {
		return nil, fmt.Errorf("--key: %w", err)
	}
	p := &Records{columns: columns}
	var layout table.Layout
	for c, name := range columns {
		found, err := t.Find(name)
		if err != nil {
			p.Lacks = append(p.Lacks, name)
			continue
		}
		p.has, layout.Record = append(p.has, c), append(layout.Record, name)
		if found[0] == keyInTable {
			p.Key, p.key, layout.ID = name, c, name
		}
	}
	switch {
	case p.Key == "":
		return nil, fmt.Errorf("--key: the outputs have no column %q; their columns are %s", key, table.QuoteAll(columns))
	case len(t.Rows) == 0:
		return nil, fmt.Errorf("%s is empty: it has a header, and no rows", t.Name)
	case len(p.has) == 1 && p.Lacks != nil && !t.AsIs:
		return nil, fmt.Errorf("%s: line %d: there is no column to compare: the table has %s, and lacks %s; rename its columns, or give --as-is to match the keys alone",
			t.Name, t.HeaderLine, table.QuoteAll(t.Columns), table.QuoteAll(p.Lacks))
	}
	if p.entries, err = t.Apply(layout); err != nil {
		return nil, fmt.Errorf("%w\nthe key must tell the paper records apart", err)
	}
	return p, nil
}
