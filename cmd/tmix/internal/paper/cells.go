package paper

import (
	"slices"

	"github.com/tracemix/tmix/internal/table"
)

// Of returns paper records that come from no file. Each row has all the
// columns, of which key tells the rows apart.
func Of(columns []string, key string, rows [][]string) *Records {
	p := &Records{Key: key, columns: columns, key: slices.Index(columns, key)}
	for c := range columns {
		p.has = append(p.has, c)
	}
	for i, row := range rows {
		p.entries = append(p.entries, table.Entry{Line: i + 1, ID: row[p.key], Record: row})
	}
	return p
}

// Len returns the number of records.
func (p *Records) Len() int { return len(p.entries) }

// Cells returns one of the mixnet's record columns, or nil if the paper lacks it.
func (p *Records) Cells(column int) (cells []string) {
	if i := slices.Index(p.has, column); i >= 0 {
		for _, entry := range p.entries {
			cells = append(cells, entry.Record[i])
		}
	}
	return cells
}
