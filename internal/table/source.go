package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"
)

// Limits, which keep a small hostile file from filling memory.
const (
	MaxUnpacked = 1 << 30 // bytes that a gzip file or a workbook may unpack to
	MaxRows     = 1 << 24
	MaxColumns  = 1 << 14
	MaxCells    = 1 << 28 // rows times columns
)

const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
	oleMagic  = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
)

func hasMagic(data []byte, magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }

// fromFile calls read on the file at path, or on stdin if path is "-".
func fromFile[T any](path string, stdin io.Reader, read func(r io.Reader, name string) (T, error)) (none T, _ error) {
	if path == "-" && stdin != nil {
		return read(stdin, "standard input")
	}
	f, err := os.Open(path)
	if err != nil {
		return none, fmt.Errorf("%s: %w", displayName(path), withoutPath(err))
	}
	defer f.Close()
	return read(f, displayName(path))
}

func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// readAll returns r's bytes, unpacked if they are gzipped.
func readAll(r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(r)
	if err != nil || !hasMagic(data, gzipMagic) {
		return data, withoutPath(err)
	}
	// Measure first, so that a bomb is refused without being held in memory.
	size, err := gunzip(io.Discard, data, limit+1)
	if err != nil {
		return nil, fmt.Errorf("the gzip data is damaged: %w", err)
	}
	if size > limit {
		return nil, fmt.Errorf("the file unpacks to more than the limit of %d MiB; if that is right, unpack it first", limit>>20)
	}
	out := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = gunzip(out, data, size)
	return out.Bytes(), err
}

func gunzip(w io.Writer, data []byte, limit int64) (int64, error) {
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(z, limit))
}

// ReadText reads a text file such as a plan or a policy, or stdin if path is
// "-". It returns UTF-8 with no byte-order mark and with LF line ends. The
// encoding is detected as for tables unless named; a guess comes with a note.
//
// The encoding may be meant for a table that is read beside the file, so it
// applies only if the file is not UTF-8.
func ReadText(path string, stdin io.Reader, encoding string) (text string, notes []string, err error) {
	text, err = fromFile(path, stdin, func(r io.Reader, name string) (string, error) {
		data, err := readAll(r, MaxUnpacked)
		if err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
		if utf8.Valid(data) {
			encoding = ""
		}
		text, note, err := decode(data, encoding)
		if err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
		if note != "" {
			notes = append(notes, name+": "+note)
		}
		return toLF.Replace(text), nil
	})
	return text, notes, err
}
