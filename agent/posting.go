package agent

import (
	"context"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A file of encrypted rows is read a part at a time, and more than once, so a
// submitter holds only a little of each row whatever its size.

// A post is made once this many rows are at hand, which is as many as it can hold.
const postRows = 2048

// spooled returns the file that is kept under a tag, or nil.
func (a *Agent) spooled(tag wire.Hash) (wire.RowParts, error) {
	parts, err := a.store.Spooled(tag)
	if parts == nil {
		return nil, err
	}
	return parseParts(parts), nil
}

func parseParts(parts home.Parts) wire.RowParts {
	return func(yield func(*wire.EncryptedRows, error) bool) {
		for data, err := range parts {
			var part *wire.EncryptedRows
			if err == nil {
				part, err = wire.ParseEncryptedRows(data)
			}
			if !yield(part, err) || err != nil {
				return
			}
		}
	}
}

// A division says which rows of a file this party has on the board.
type division struct {
	file     wire.RowParts
	receipts []string        // of all its rows
	onBoard  map[string]bool // by receipt
	posted   []protocols.Submitted
	unposted int
}

// divide reads a file, and refuses one that this submitter cannot post.
func (a *Agent) divide(file wire.RowParts) (*division, error) {
	d := &division{file: file}
	for part, err := range file {
		if err == nil && d.receipts == nil {
			err = a.checkFile(part)
		}
		if err != nil {
			return nil, err
		}
		d.receipts = append(d.receipts, parallel.Map(len(part.Rows), func(i int) string { return protocols.Receipt(part.Rows[i]) })...)
	}
	a.recount(d)
	return d, nil
}

// recount holds a division against the board as it was last read.
func (a *Agent) recount(d *division) {
	d.onBoard, d.posted, d.unposted = make(map[string]bool, len(d.receipts)), nil, 0
	for _, receipt := range d.receipts {
		d.onBoard[receipt] = false
	}
	for _, row := range a.machine.Submitted() {
		if _, inFile := d.onBoard[row.Receipt]; inFile && row.Submitter == a.name {
			d.posted, d.onBoard[row.Receipt] = append(d.posted, row), true
		}
	}
	var freed []protocols.Submitted
	d.posted, freed = a.standingOf(d.posted)
	for _, row := range freed {
		d.onBoard[row.Receipt] = false
	}
	for _, receipt := range d.receipts {
		if !d.onBoard[receipt] {
			d.unposted++
		}
	}
}

// eachUnposted reads the file again, and offers take the rows that are not on the
// board, until it has taken all. It says how many of those at hand it took.
func (d *division) eachUnposted(take func(rows [][]byte) (int, error)) error {
	var rows [][]byte
	read := 0
	for part, err := range d.file {
		if err != nil {
			return err
		}
		for _, row := range part.Rows {
			if read == len(d.receipts) {
				return errFileChanged
			}
			if !d.onBoard[d.receipts[read]] {
				rows = append(rows, row)
			}
			read++
		}
		for len(rows) >= postRows || len(rows) > 0 && read == len(d.receipts) {
			n, err := take(rows)
			if err != nil {
				return err
			}
			rows = append([][]byte(nil), rows[n:]...) // lets go of the rows taken
		}
	}
	if read < len(d.receipts) {
		return errFileChanged
	}
	return nil
}

var errFileChanged = errors.New("the file of encrypted rows changed while it was being read")

// submit posts what the board lacks of a file. That is in the spool before its
// first row is posted, and until its last is on the board.
func (a *Agent) submit(ctx context.Context, file wire.RowParts, tag wire.Hash) (*Submission, error) {
	if err := a.awaitIntake(ctx, wire.Submitter); err != nil {
		return nil, err
	}
	d, err := a.divide(file)
	if err != nil {
		return nil, err
	}
	earlier, left, total := d.posted, d.unposted, len(d.receipts)
	checkRoom := func() error {
		if err := a.checkRoom(left); err != nil {
			return fmt.Errorf("%w; %d of %d rows were not posted", err, left, total)
		}
		return nil
	}
	if left > 0 {
		if err := checkRoom(); err != nil {
			return nil, err
		}
		if d.file, err = a.spoolOnce(tag, file); err != nil {
			return nil, err
		}
		if err := d.eachUnposted(func(rows [][]byte) (int, error) {
			if err := checkRoom(); err != nil {
				return 0, err
			}
			draft, n, err := a.party.Submit(rows)
			if err == nil {
				_, err = a.post(ctx, draft, tag, nil)
			}
			if err == nil {
				left -= n
				a.config.Progress("posting", total-left, total)
			}
			return n, err
		}); err != nil {
			return nil, err
		}
		a.recount(d)
	}
	return &Submission{Rows: d.posted, Earlier: a.countEarlier(earlier)}, a.store.Unspool(tag)
}

// spoolOnce returns the spool's copy of a file, which it makes if there is none.
func (a *Agent) spoolOnce(tag wire.Hash, file wire.RowParts) (wire.RowParts, error) {
	if kept, err := a.spooled(tag); kept != nil || err != nil {
		return kept, err
	}
	if err := a.store.Spool(tag, func(yield func([]byte, error) bool) {
		for part, err := range file {
			if err != nil {
				yield(nil, err)
			}
			if err != nil || !yield(part.Encode(), nil) {
				return
			}
		}
	}); err != nil {
		return nil, err
	}
	return a.spooled(tag)
}
