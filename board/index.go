package board

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tracemix/tmix/wire"
)

const (
	mirrorMagic   = "tmix mirror\n"
	mirrorVersion = 1

	indexHeading = int64(len(mirrorMagic)) + 4
	indexEntry   = 8
)

// An index lists where each of a mirror's messages ends. An entry is written
// only once its message is synced, so it also tells damage from a torn end.
type index struct {
	file *os.File
	len  int
}

func emptyIndex() []byte { return binary.BigEndian.AppendUint32([]byte(mirrorMagic), mirrorVersion) }

func openIndex(path string, mode int) (*index, error) {
	file, err := os.OpenFile(path, mode, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %s is missing", ErrDamaged, path)
	} else if err != nil {
		return nil, err
	}
	x := &index{file: file}
	if err := x.readHeading(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return x, nil
}

func (x *index) readHeading() error {
	heading := make([]byte, indexHeading)
	_, err := x.file.ReadAt(heading, 0)
	switch version := binary.BigEndian.Uint32(heading[len(mirrorMagic):]); {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case err != nil || string(heading[:len(mirrorMagic)]) != mirrorMagic:
		return fmt.Errorf("%w: %s does not start with %q and a version", ErrDamaged, x.file.Name(), mirrorMagic)
	case version != mirrorVersion:
		return &wire.VersionError{Format: "mirror", Version: uint64(version)}
	}
	info, err := x.file.Stat()
	if err == nil {
		x.len = int((info.Size() - indexHeading) / indexEntry)
	}
	return err
}

// limit leaves out last entries that a power cut left as zeros, or that lie
// past size, as when the folder was copied while it grew.
func (x *index) limit(size int64) error {
	for ; x.len > 0; x.len-- {
		if end, err := x.entry(x.len - 1); err != nil || (end > 0 && end <= size) {
			return err
		}
	}
	return nil
}

func (x *index) size() int64 { return indexHeading + int64(x.len)*indexEntry }

func (x *index) entry(i int) (int64, error) {
	var entry [indexEntry]byte
	_, err := x.file.ReadAt(entry[:], indexHeading+int64(i)*indexEntry)
	if errors.Is(err, io.EOF) { // a new writer has just cut off what limit leaves out
		return 0, nil
	}
	return int64(binary.BigEndian.Uint64(entry[:])), err
}

// append durably adds entries.
func (x *index) append(ends []int64) error {
	var entries []byte
	for _, end := range ends {
		entries = binary.BigEndian.AppendUint64(entries, uint64(end))
	}
	if _, err := x.file.WriteAt(entries, x.size()); err != nil {
		return err
	}
	if err := x.file.Sync(); err != nil {
		return err
	}
	x.len += len(ends)
	return nil
}
