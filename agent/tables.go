package agent

import (
	"context"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A submitter knows the tables and files that it has posted by their tags, which are in its journal.

func (a *Agent) tableTag(rows []protocols.Row) wire.Hash {
	table := oracle.New("table")
	for _, row := range rows {
		table = withRow(table, row)
	}
	return a.tagOf(table)
}

func fileTag(file wire.RowParts) (wire.Hash, error) {
	tag := oracle.New("file")
	for part, err := range file {
		if err != nil {
			return wire.Hash{}, err
		}
		for _, row := range part.Rows {
			tag = tag.With("row", row)
		}
	}
	return wire.Hash(tag), nil
}

func withRow(table oracle.Transcript, row protocols.Row) oracle.Transcript {
	for _, cell := range slices.Concat([]string{row.ID}, row.Public, row.Record) {
		table = table.WithText("cell", cell)
	}
	return table
}

func (a *Agent) tagOf(table oracle.Transcript) wire.Hash {
	return wire.Hash(oracle.SeedFrom(a.store.Seed()).For(table).Stream("tag").Bytes(len(wire.Hash{})))
}

// begins returns the length of the longest shorter table that was posted, and
// with which this one begins. Rows with ids need no such guard: a repeat is rejected.
func (a *Agent) begins(rows []protocols.Row) (length int) {
	tags := map[wire.Hash]bool{}
	for _, intent := range a.store.Intents() {
		tags[intent.Note] = true
	}
	if len(tags) == 0 || a.config.Manifest.IDColumn != "" {
		return 0
	}
	table := oracle.New("table")
	for n := 1; n < len(rows); n++ {
		if table = withRow(table, rows[n-1]); tags[a.tagOf(table)] && !allWithdrawn(a.postedUnder(a.tagOf(table))) {
			length = n
		}
	}
	return length
}

// submitNew posts a table as [Batch.OnlyNew] has it.
func (a *Agent) submitNew(ctx context.Context, rows []protocols.Row) (*Submission, error) {
	if err := a.CatchUp(ctx); err != nil {
		return nil, err
	}
	start := a.begins(rows)
	if start > 0 { // that table's own run may have been interrupted
		if _, err := a.Submit(ctx, rows[:start], false); err != nil {
			return nil, err
		}
	}
	return a.submitTable(ctx, rows, start, false)
}
