package agent

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Rows are encrypted this many at a time: enough to fill the cores, and few
// enough to show progress.
const encryptBatch = 512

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
	manifest := f.config.Manifest
	if home := f.config.Home; submitter == "" && home != nil && home.CheckRole(manifest, wire.Submitter) == nil {
		submitter = home.Signer().Identity().Name
	}
	order := oracle.NewSeed().Stream("order").Permutation(len(rows))
	shuffled := make([]protocols.Row, len(rows))
	for place, i := range order {
		row := rows[i]
		if row.ID == "" && manifest.IDColumn == "" {
			row.ID = randomID()
		}
		if err := row.Check(manifest); err != nil {
			return nil, nil, fmt.Errorf("row %d: %w", i+1, err)
		}
		shuffled[place] = row
	}
	if err := f.Await(ctx, protocols.Keys); err != nil {
		return nil, nil, err
	}
	file := &wire.EncryptedRows{Mixnet: manifest.ID(), Keys: f.machine.KeysDigest()}
	for batch := range slices.Chunk(shuffled, encryptBatch) {
		if err := ctx.Err(); err != nil {
			return nil, nil, gaveUp(err, "encrypting")
		}
		encrypted, err := f.machine.EncryptFor(submitter, batch)
		if err != nil {
			return nil, nil, err
		}
		file.Rows = append(file.Rows, encrypted...)
		f.config.Progress("encrypting", len(file.Rows), len(rows))
	}
	receipts := make([]Receipt, len(rows))
	for place, i := range order {
		receipts[i] = Receipt{shuffled[place].ID, protocols.Receipt(file.Rows[place])}
	}
	return file, receipts, nil
}

// randomID starts with a letter, so that no spreadsheet takes it for a number.
func randomID() string {
	var id [10]byte
	rand.Read(id[:])
	return "r" + hex.EncodeToString(id[:])
}
