package home

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// Parts yields some rows' bytes, a part at a time. An error is the last item.
type Parts = iter.Seq2[[]byte, error]

// A spool file is a heading and then its parts, of which the last is empty:
//
//	length ‖ part ‖ sum
//
// Each sum covers the one before, so a part can be used as soon as it is read.
// A file of kindSpool is one part.

// Spool keeps encrypted rows under a tag, whole or not at all, until they are
// posted. It never replaces any: the error is then [fs.ErrExist]. The parts must
// not be empty, nor use the store.
func (s *Store) Spool(tag wire.Hash, parts Parts) error {
	var failure error // the caller's, which is not the disk's fault
	framed := func(yield func([]byte, error) bool) {
		sum := checksum(kindSpoolParts.heading())
		frame := func(part []byte) bool {
			length := binary.BigEndian.AppendUint64(nil, uint64(len(part)))
			sum = checksum(sum[:], length, part)
			return yield(length, nil) && yield(part, nil) && yield(sum[:], nil)
		}
		if !yield(kindSpoolParts.heading(), nil) {
			return
		}
		for part, err := range parts {
			if failure = err; err != nil {
				yield(nil, err)
			}
			if err != nil || !frame(part) {
				return
			}
		}
		frame(nil)
	}
	if err := s.locked(func() error { return createFrom(s.spoolPath(tag), framed) }); failure == nil {
		return err
	}
	return failure
}

// Spooled returns what [Store.Spool] keeps under a tag, or nil.
func (s *Store) Spooled(tag wire.Hash) (parts Parts, err error) {
	err = s.locked(func() error {
		found, err := exists(s.spoolPath(tag))
		if found {
			parts = readSpool(s.spoolPath(tag))
		}
		return err
	})
	return parts, err
}

// EachSpooled visits all that is kept, until visit fails. That must not use the store.
func (s *Store) EachSpooled(visit func(path string, parts Parts) error) error {
	return s.locked(func() error {
		return forEachFile(s.path(spoolDir), func(path string) error {
			if filepath.Ext(path) == tempSuffix {
				return nil
			}
			return visit(path, readSpool(path))
		})
	})
}

func readSpool(path string) Parts {
	return func(yield func([]byte, error) bool) {
		if err := scanSpool(path, func(part []byte) bool { return yield(part, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

func scanSpool(path string, yield func([]byte) bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	r := bufio.NewReader(file)
	heading, _ := r.ReadSlice('\n')
	if bytes.HasPrefix(heading, []byte("tmix-"+kindSpool+" ")) {
		whole, err := kindSpool.read(path)
		if err == nil {
			yield(whole)
		}
		return err
	}
	if _, err := kindSpoolParts.cutHeading(path, heading); err != nil {
		return err
	}
	for sum := checksum(heading); ; {
		// The part grows with what is read, so a damaged length costs no more than the file.
		var length [8]byte
		var part bytes.Buffer
		var found wire.Hash
		_, lengthErr := io.ReadFull(r, length[:])
		_, partErr := io.CopyN(&part, r, int64(binary.BigEndian.Uint64(length[:])))
		_, sumErr := io.ReadFull(r, found[:])
		sum = checksum(sum[:], length[:], part.Bytes())
		if _, err := r.Peek(1); errors.Join(lengthErr, partErr, sumErr) != nil || found != sum || part.Len() == 0 && err == nil {
			return damaged(path, "fails its checksum")
		}
		if part.Len() == 0 || !yield(part.Bytes()) {
			return nil
		}
	}
}

// Unspool removes what is kept under a tag, if anything.
func (s *Store) Unspool(tag wire.Hash) error {
	return s.locked(func() error {
		if err := ignoreMissing(os.Remove(s.spoolPath(tag))); err != nil {
			return err
		}
		return syncDir(s.path(spoolDir))
	})
}

func (s *Store) spoolPath(tag wire.Hash) string { return s.path(spoolDir, tag.String()) }

// sweepSpool removes files that were never completed, and so never posted from.
func (s *Store) sweepSpool() error {
	return forEachFile(s.path(spoolDir), func(path string) error {
		if filepath.Ext(path) != tempSuffix {
			return nil
		}
		return os.Remove(path)
	})
}
