package home

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// A journal file is a heading, a tie to its seed, and records:
//
//	length ‖ ^length ‖ entry ‖ sum ‖ 0xff
//
// Each sum covers the one before, back to the tie. The complement tells a
// damaged length from a record that was cut short, and the last byte tells a
// whole record from one whose end a power cut left as zeros.
const (
	lengthBytes = 8
	frameBytes  = lengthBytes + sha256.Size + 1
	endOfRecord = 0xff
)

// An entry is a record's content. It has an intent, or else is a note.
type entry struct {
	_        struct{} `cbor:",toarray"`
	Read     Mark
	Intent   *Intent
	Verified []wire.Hash
}

// A journal is an append-only list of entries.
type journal struct {
	path string
	tie  wire.Hash
	sum  wire.Hash // of the last record
	size int64     // of the whole records

	file *os.File // nil unless opened for appending
	torn bool     // the file may hold bytes past size
}

func createJournal(path string, tie wire.Hash) error {
	return createFile(path, kindJournal.heading(), tie[:])
}

// readJournal returns the whole records of a journal, and ignores a torn last
// one. It needs no lock: an append under way looks like a torn record.
func readJournal(path string) (*journal, []entry, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	return parseJournal(path, data)
}

func parseJournal(path string, data []byte) (*journal, []entry, error) {
	rest, err := kindJournal.cutHeading(path, data)
	if err != nil {
		return nil, nil, err
	}
	if len(rest) < sha256.Size {
		return nil, nil, damaged(path, "is cut short")
	}
	tie := wire.Hash(rest)
	j := &journal{path: path, tie: tie, sum: tie, size: int64(len(data) - len(rest) + len(tie))}
	rest = bytes.TrimRight(rest[len(tie):], "\x00")

	var entries []entry
	for len(rest) >= lengthBytes {
		length := binary.BigEndian.Uint32(rest)
		if binary.BigEndian.Uint32(rest[4:]) != ^length {
			return nil, nil, j.badRecord()
		}
		if int64(len(rest)) < frameBytes+int64(length) {
			break
		}
		// A record that is all there may have been acted on, so it is never
		// dropped as torn, even if it is the last.
		content := rest[lengthBytes:][:length]
		record, sum := j.frame(content)
		var e entry
		if !bytes.HasPrefix(rest, record) || wire.Unmarshal(content, &e) != nil {
			return nil, nil, j.badRecord()
		}
		entries, rest = append(entries, e), rest[len(record):]
		j.sum, j.size = sum, j.size+int64(len(record))
	}
	return j, entries, nil
}

func (j *journal) badRecord() error {
	return damaged(j.path, fmt.Sprintf("has a bad record at byte %d", j.size))
}

// frame returns the record that would add content to the journal.
func (j *journal) frame(content []byte) (record []byte, sum wire.Hash) {
	length := binary.BigEndian.AppendUint32(nil, uint32(len(content)))
	length = binary.BigEndian.AppendUint32(length, ^uint32(len(content)))
	sum = checksum(j.sum[:], content)
	return slices.Concat(length, content, sum[:], []byte{endOfRecord}), sum
}

// open readies the journal for appending. It always syncs: the last process may
// have died between writing a record and syncing it, and this one will act on it.
func (j *journal) open() (err error) {
	if j.file, err = os.OpenFile(j.path, os.O_WRONLY, fileMode); err != nil {
		return err
	}
	j.torn = true
	if err := j.mend(); err != nil {
		j.file.Close()
		return err
	}
	return nil
}

// mend cuts off whatever a crash or a failed append left.
func (j *journal) mend() error {
	if !j.torn {
		return nil
	}
	err := j.file.Truncate(j.size)
	if err == nil {
		err = syncFile(j.file)
	}
	if err != nil {
		return cannotWrite(j.path, err)
	}
	j.torn = false
	return nil
}

// append durably adds e. After a failure e is gone, unless j.torn is still set.
func (j *journal) append(e entry) error {
	content, err := wire.Marshal(e)
	if err != nil {
		return err
	}
	// An entry that cannot be read back would make the whole journal unreadable.
	if err := wire.Unmarshal(content, new(entry)); err != nil {
		return cannotWrite(j.path, err)
	}
	if err := j.mend(); err != nil {
		return err
	}
	record, sum := j.frame(content)
	if err := writeAndSync(j.file, j.size, listed(record)); err != nil {
		j.torn = true
		_ = j.mend() // if this fails too, the next append tries again
		return cannotWrite(j.path, err)
	}
	j.sum, j.size = sum, j.size+int64(len(record))
	return nil
}
