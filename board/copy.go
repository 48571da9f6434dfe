package board

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// The files of a mirror's folder.
const (
	messagesFile = "messages" // an archive without its trailer
	indexFile    = "index"
)

// A Copy is the log in a [Mirror]'s folder, as it was when it was opened. It
// takes no lock, and is safe for concurrent use.
type Copy struct {
	manifest *wire.Manifest
	messages *os.File
	index    *index
	start    int64   // where the first message begins
	tail     []int64 // where those end that the index lacks
}

// OpenCopy opens a mirror's folder, even while it is written, or after its
// writer was killed. A last message that is not whole is left out. It reads
// only what was written since the last [Mirror.Sync], so damage further back is
// found, as ErrDamaged, by whoever reads that far.
func OpenCopy(dir string) (*Copy, error) { return openCopy(dir, os.O_RDONLY) }

func openCopy(dir string, mode int) (_ *Copy, err error) {
	c := &Copy{}
	if c.messages, err = os.OpenFile(filepath.Join(dir, messagesFile), mode, 0); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("it is no mirror's folder: %w", err)
	} else if err != nil {
		return nil, err
	}
	if c.index, err = openIndex(filepath.Join(dir, indexFile), mode); err != nil {
		return nil, errors.Join(err, c.messages.Close())
	}
	if err := c.findEnd(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// findEnd trusts that what the index names was synced, and reads on from there
// for as long as the checksums hold.
func (c *Copy) findEnd() error {
	info, err := c.messages.Stat()
	if err != nil {
		return err
	}
	a, err := OpenArchive(io.NewSectionReader(c.messages, 0, info.Size()))
	if err != nil {
		return err
	}
	c.manifest, c.start = a.manifest, a.offset
	if err := c.index.limit(info.Size()); err != nil {
		return err
	}
	// The last message in the index is read too, or a wrong entry would have
	// sound messages taken for a torn end.
	next := max(c.index.len-1, 0)
	if a, err = c.resume(next, info.Size(), nil); err != nil {
		return err
	}
	for ; ; next++ {
		_, err := a.Next(context.Background())
		switch {
		case next < c.index.len && err == nil:
			if end, err := c.offset(next + 1); err != nil || end != a.offset {
				return errors.Join(err, a.damaged("the index does not fit the messages"))
			}
		case err == nil:
			c.tail = append(c.tail, a.offset)
		case next >= c.index.len && (errors.Is(err, ErrDamaged) || errors.Is(err, io.EOF)):
			return nil
		default:
			return err
		}
	}
}

// offset returns where the first n messages end.
func (c *Copy) offset(n int) (int64, error) {
	switch {
	case n == 0:
		return c.start, nil
	case n > c.index.len:
		return c.tail[n-c.index.len-1], nil
	}
	return c.index.entry(n - 1)
}

// after returns where the first n messages end, and the checksum that ends them.
func (c *Copy) after(n int) (offset int64, sum chain, err error) {
	if offset, err = c.offset(n); err != nil {
		return 0, sum, err
	}
	if offset >= c.start {
		_, err = c.messages.ReadAt(sum[:], offset-sha256.Size)
	}
	if offset < c.start || errors.Is(err, io.EOF) {
		err = fmt.Errorf("%w: its index puts the end of message %d outside the messages", ErrDamaged, n)
	}
	return offset, sum, err
}

// resume returns a reader that has passed n messages, and finds the trailer at end.
func (c *Copy) resume(n int, end int64, trailer []byte) (*Archive, error) {
	offset, sum, err := c.after(n)
	if err != nil {
		return nil, err
	}
	rest := io.MultiReader(io.NewSectionReader(c.messages, offset, max(end-offset, 0)), bytes.NewReader(trailer))
	return &Archive{r: bufio.NewReader(rest), manifest: c.manifest, sum: sum, offset: offset, messages: uint64(n)}, nil
}

// ending returns where the messages end, and the trailer that makes them an archive.
func (c *Copy) ending() (int64, []byte, error) {
	end, sum, err := c.after(c.Len())
	if err != nil {
		return 0, nil, err
	}
	var trailer bytes.Buffer
	err = (&archiveWriter{&trailer, sum}).end(c.Len())
	return end, trailer.Bytes(), err
}

// Manifest returns the manifest that the copy carries. Compare its fingerprint
// with one that you trust.
func (c *Copy) Manifest() *wire.Manifest { return c.manifest }

// Len returns the number of messages.
func (c *Copy) Len() int { return c.index.len + len(c.tail) }

// Read returns the messages that follow the first skip, without reading those.
// The result works until the copy is closed.
func (c *Copy) Read(skip int) (*Archive, error) {
	if skip < 0 || skip > c.Len() {
		return nil, fmt.Errorf("cannot skip %d messages of a copy that has %d", skip, c.Len())
	}
	end, trailer, err := c.ending()
	if err != nil {
		return nil, err
	}
	return c.resume(skip, end, trailer)
}

// Stream returns the bytes that [Export] would write for the copy, and their
// number. It leaves checking them to their reader.
func (c *Copy) Stream() (archive io.Reader, size int64, err error) {
	end, trailer, err := c.ending()
	if err != nil {
		return nil, 0, err
	}
	return io.MultiReader(io.NewSectionReader(c.messages, 0, end), bytes.NewReader(trailer)), end + int64(len(trailer)), nil
}

// Close releases the files.
func (c *Copy) Close() error { return errors.Join(c.messages.Close(), c.index.file.Close()) }
