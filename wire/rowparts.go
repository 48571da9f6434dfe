package wire

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"io"
	"iter"
	"slices"
)

// RowParts yields a file of encrypted rows a part at a time, so that it need not
// be in memory whole. There is at least one part, and an error is the last item.
// It can be ranged over again.
type RowParts = iter.Seq2[*EncryptedRows, error]

const partRows = 512

// Parts returns the file in parts, which share its memory.
func (e *EncryptedRows) Parts() RowParts {
	return func(yield func(*EncryptedRows, error) bool) {
		for rest := e.Rows; ; {
			n := min(len(rest), partRows)
			if !yield(&EncryptedRows{Mixnet: e.Mixnet, Keys: e.Keys, Rows: rest[:n:n]}, nil) || n == len(rest) {
				return
			}
			rest = rest[n:]
		}
	}
}

// ScanEncryptedRows is [ParseEncryptedRows] for a file of so many bytes that
// stays on disk. The checksum is at the end, so no part is known to be right
// until all have been read without an error.
func ScanEncryptedRows(file io.ReaderAt, size int64) RowParts {
	return func(yield func(*EncryptedRows, error) bool) {
		s := &rowScanner{r: bufio.NewReader(io.NewSectionReader(file, 0, size)), left: uint64(size)}
		if err := s.scan(func(part *EncryptedRows) bool { return yield(part, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

// A rowScanner reads strict CBOR from a stream. After its first error it reads nothing.
type rowScanner struct {
	r    *bufio.Reader
	left uint64
	sum  io.Writer // hears what is read, if set
	err  error
}

func (s *rowScanner) scan(yield func(*EncryptedRows) bool) error {
	// The start of a file is enough to tell another format, or another version.
	magic := append(appendHead(formatRows.magic(), majorUint, version), majorArray|4)
	if start, _ := s.r.Peek(len(magic) + maxHeadBytes); !bytes.HasPrefix(start, magic) {
		_, err := ParseEncryptedRows(start)
		return err
	}
	s.take(uint64(len(magic)))
	part := &EncryptedRows{Mixnet: s.hash(), Keys: s.hash()}
	sum := sha256.New()
	sum.Write(labelled(labelRows, slices.Concat(part.Mixnet[:], part.Keys[:])))
	size := s.head(majorBytes)
	end := s.left - size
	s.sum = sum
	count := s.head(majorArray)
	if count > MaxRows {
		s.err = errors.New("it has too many rows")
	}
	for ; count > 0 && s.err == nil; count-- {
		if len(part.Rows) == partRows {
			if !yield(part) {
				return nil
			}
			part = &EncryptedRows{Mixnet: part.Mixnet, Keys: part.Keys}
		}
		part.Rows = append(part.Rows, s.take(s.head(majorBytes)))
	}
	s.sum = nil
	if s.left != end || s.hash() != Hash(sum.Sum(nil)) || s.left > 0 || s.err != nil {
		return formatRows.damaged(cmp.Or(s.err, errors.New("the checksum does not match")))
	}
	yield(part)
	return nil
}

func (s *rowScanner) take(n uint64) []byte {
	if s.err == nil && n > s.left {
		s.err = errCutShort
	}
	if s.err != nil {
		return nil
	}
	data := make([]byte, n)
	_, s.err = io.ReadFull(s.r, data)
	if s.left -= n; s.sum != nil {
		_, _ = s.sum.Write(data) // a hash never fails
	}
	return data
}

func (s *rowScanner) head(major byte) uint64 {
	start, _ := s.r.Peek(maxHeadBytes)
	n, rest, err := cutHead(start, major)
	s.err = cmp.Or(s.err, err)
	s.take(uint64(len(start) - len(rest)))
	return n
}

func (s *rowScanner) hash() (h Hash) {
	if s.head(majorBytes) != uint64(len(h)) {
		s.err = cmp.Or(s.err, errors.New("a hash has the wrong size"))
	}
	copy(h[:], s.take(uint64(len(h))))
	return h
}

// JoinRowParts returns the whole file, or the first error among its parts.
func JoinRowParts(parts RowParts) (*EncryptedRows, error) {
	file := new(EncryptedRows)
	for part, err := range parts {
		if err != nil {
			return nil, err
		}
		file.Mixnet, file.Keys, file.Rows = part.Mixnet, part.Keys, append(file.Rows, part.Rows...)
	}
	return file, nil
}
