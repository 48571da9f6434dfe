package agent

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Rows are encrypted this many at a time: enough to fill the cores, and few
// enough to show progress.
const encryptBatch = 1024

// A Receipt lets a sender find its row on the board.
type Receipt struct{ ID, Code string }

// Encrypt waits for the servers' keys, and encrypts rows for a submitter to
// post. If the manifest has no id column, rows without an id get a random one.
// The receipts are in the order given. The file is in random order, since real
// files come sorted by vote.
func (f *Follower) Encrypt(ctx context.Context, rows []protocols.Row) (*wire.EncryptedRows, []Receipt, error) {
	return f.EncryptFor(ctx, "", rows)
}

// EncryptFor is [Follower.Encrypt] for a certain submitter. Where the manifest
// allows corrections, no other can post the rows. The empty name stands for the
// follower's own home if that is a submitter's, or else for the only submitter.
func (f *Follower) EncryptFor(ctx context.Context, submitter string, rows []protocols.Row) (*wire.EncryptedRows, []Receipt, error) {
	parts, receipts, err := f.encrypting(ctx, submitter, rows)
	if err != nil {
		return nil, nil, err
	}
	file, err := wire.JoinRowParts(parts)
	if err != nil {
		return nil, nil, err
	}
	return file, receipts, nil
}

// encrypting checks the rows and waits for the keys. The rows are encrypted, and
// the receipts filled in, as the parts are taken, which must be done just once.
func (f *Follower) encrypting(ctx context.Context, submitter string, rows []protocols.Row) (wire.RowParts, []Receipt, error) {
	manifest := f.config.Manifest
	if home := f.config.Home; submitter == "" && home != nil && home.CheckRole(manifest, wire.Submitter) == nil {
		submitter = home.Signer().Identity().Name
	}
	receipts := make([]Receipt, len(rows))
	for i, row := range rows {
		if row.ID == "" && manifest.IDColumn == "" {
			row.ID = randomID()
		}
		if err := row.Check(manifest); err != nil {
			return nil, nil, fmt.Errorf("row %d: %w", i+1, err)
		}
		receipts[i].ID = row.ID
	}
	if err := f.Await(ctx, protocols.Keys); err != nil {
		return nil, nil, err
	}
	encrypt := func(order []int) (*wire.EncryptedRows, error) {
		if err := ctx.Err(); err != nil {
			return nil, gaveUp(err, "encrypting")
		}
		batch := make([]protocols.Row, len(order))
		for place, i := range order {
			batch[place] = protocols.Row{ID: receipts[i].ID, Public: rows[i].Public, Record: rows[i].Record}
		}
		encrypted, err := f.machine.EncryptFor(submitter, batch)
		parallel.Each(len(encrypted), func(place int) { receipts[order[place]].Code = protocols.Receipt(encrypted[place]) })
		return &wire.EncryptedRows{Mixnet: manifest.ID(), Keys: f.machine.KeysDigest(), Rows: encrypted}, err
	}
	return func(yield func(*wire.EncryptedRows, error) bool) {
		order := oracle.NewSeed().Stream("order").Permutation(len(rows))
		for done := 0; ; {
			batch := order[done:min(done+encryptBatch, len(rows))]
			if part, err := encrypt(batch); !yield(part, err) || err != nil {
				return
			}
			done += len(batch)
			if f.config.Progress("encrypting", done, len(rows)); done == len(rows) {
				return
			}
		}
	}, receipts, nil
}

// randomID starts with a letter, so that no spreadsheet takes it for a number.
func randomID() string {
	var id [10]byte
	rand.Read(id[:])
	return "r" + hex.EncodeToString(id[:])
}
