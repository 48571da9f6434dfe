package asking

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/querier"
)

// plainSides returns two tables as the sides of a mix. A side with no table is just numbered rows.
func plainSides(a *cli.App, f riskFlags) (both sides, err error) {
	inputs, err := readSideTable(a, f.inputs, f.table)
	if err != nil {
		return both, err
	}
	outputs, err := readSideTable(a, f.outputs, f.table)
	if err != nil {
		return both, err
	}
	switch {
	case inputs == nil:
		both.inputs, err = cli.NewSide("inputs", querier.Side{IDs: rowNumbers(len(outputs.Rows)), Rows: make([][]string, len(outputs.Rows))})
		both.outputs = plainOutputs(outputs)
	case outputs == nil:
		if both.inputs, err = plainInputs(inputs, f.id); err == nil {
			both.outputs, err = cli.NewSide("outputs", querier.Side{Rows: make([][]string, len(both.inputs.Rows))})
		}
	case len(inputs.Rows) != len(outputs.Rows):
		err = fmt.Errorf("%s has %s and %s has %d, but a mix has as many outputs as inputs",
			inputs.Name, english.Counted(len(inputs.Rows), "row"), outputs.Name, len(outputs.Rows))
	default:
		both.outputs = plainOutputs(outputs)
		both.inputs, err = plainInputs(inputs, f.id)
	}
	return both, err
}

func readSideTable(a *cli.App, path string, options table.Options) (*table.Table, error) {
	if path == "" {
		return nil, nil
	}
	t, err := a.ReadTable(path, options)
	if err != nil {
		return nil, err
	}
	return t, cli.RequireRows(t)
}

// plainInputs takes the ids from the columns id, or one called so, or else numbers the rows.
func plainInputs(t *table.Table, id string) (*cli.Side, error) {
	if _, err := t.Find("id"); id == "" && err != nil {
		s := plainSide("inputs", t)
		s.IDs = rowNumbers(len(s.Rows))
		return s, nil
	} else if id == "" {
		id = "id"
	}
	id, err := t.ChooseID(id)
	if err != nil {
		return nil, fmt.Errorf("--id: %w", err)
	}
	entries, err := t.Apply(table.Layout{ID: id})
	if err != nil {
		return nil, err
	}
	s := plainSide("inputs", t)
	s.IDs, s.IDColumn = make([]string, len(entries)), id
	// The parts of an id of several columns stay columns of their own.
	if columns, _ := t.IDColumns(id); len(columns) == 1 {
		s.Names[columns[0]] = ""
	}
	for i, entry := range entries {
		s.IDs[i] = entry.ID
	}
	return s, nil
}

func plainOutputs(t *table.Table) *cli.Side {
	s := plainSide("outputs", t)
	// As tmix outputs prints it, the first column is the key.
	numbered := t.Columns[0] == "row"
	for row := 0; numbered && row < len(s.Rows); row++ {
		numbered = s.Rows[row][0] == view.RowNumber(row)
	}
	if numbered {
		s.Names[0] = ""
	}
	return s
}

// plainSide takes the rows out of the table, which stays as the side's header.
func plainSide(name string, t *table.Table) *cli.Side {
	rows := make([][]string, len(t.Rows))
	for i, row := range t.Rows {
		rows[i] = row.Cells
	}
	t.Rows = nil
	return &cli.Side{Side: querier.Side{Columns: t.Columns, Rows: rows}, Name: name, Header: t, Names: slices.Clone(t.Columns)}
}

func rowNumbers(rows int) []string {
	numbers := make([]string, rows)
	for row := range numbers {
		numbers[row] = view.RowNumber(row)
	}
	return numbers
}
