package cli

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// ReadTable reads a table, or standard input for "-", and says what it guessed.
func (a *App) ReadTable(path string, options table.Options) (*table.Table, error) {
	stdin, err := a.input(path)
	if err != nil {
		return nil, err
	}
	t, err := table.ReadFile(path, stdin, options)
	if err != nil {
		return nil, err
	}
	a.Console.Note(t.Notes...)
	return t, nil
}

// ReadText reads a plan or a policy, in any encoding that a table may have.
func (a *App) ReadText(path, encoding string) (string, error) {
	stdin, err := a.input(path)
	if err != nil {
		return "", err
	}
	content, notes, err := table.ReadText(path, stdin, encoding)
	a.Console.Note(notes...)
	return content, err
}

// RowsOf cuts a table into the rows of a mixnet, in the table's order. If any
// does not fit, or there is none, it returns no rows.
func (a *App) RowsOf(t *table.Table, manifest *wire.Manifest) ([]protocols.Row, error) {
	const mostNamed = 10
	layout := LayoutOf(manifest.Terms)
	entries, err := t.Apply(layout)
	if err != nil {
		return nil, err
	}
	if err := RequireRows(t); err != nil {
		return nil, err
	}
	rows := make([]protocols.Row, len(entries))
	var problems []error
	for i, entry := range entries {
		rows[i] = protocols.Row{ID: entry.ID, Public: entry.Public, Record: entry.Record}
		row := rows[i]
		if layout.ID == "" {
			row.ID = "random" // as it will be
		}
		if err := row.Check(manifest); err != nil {
			problems = append(problems, fmt.Errorf("%s: line %d: %w", t.Name, entry.Line, err))
		}
	}
	if more := len(problems) - mostNamed; more > 0 {
		problems = append(problems[:mostNamed], fmt.Errorf("%s: and %s like these", t.Name, english.Counted(more, "more row")))
	}
	if problems != nil {
		return nil, errors.Join(problems...)
	}
	a.Console.Warn(t.Warnings(layout)...)
	return rows, nil
}

func RequireRows(t *table.Table) error {
	if len(t.Rows) == 0 {
		return fmt.Errorf("%s is empty: it has a header, and no rows", t.Name)
	}
	return nil
}

// Header returns a table with these columns and no rows, so that COLS can be read for it.
func Header(name string, columns []string) (*table.Table, error) {
	var line bytes.Buffer
	if err := csv.NewWriter(&line).WriteAll([][]string{columns}); err != nil {
		return nil, err
	}
	return table.Read(&line, name, table.Options{Encoding: "utf-8", Delimiter: ",", HeaderRow: 1, HeaderRows: 1})
}
