package board

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/tracemix/tmix/wire"
)

// A mirror is synced at least this often, which bounds what OpenCopy must read.
const maxUnsyncedBytes, maxUnsyncedMessages = 32 << 20, 1 << 16

// A Mirror keeps a copy of a log in a folder, for [OpenCopy] to read. It only
// appends. It is not safe for concurrent use.
type Mirror struct {
	dir  string
	lock *flock.Flock
	copy *Copy

	buffer       *bufio.Writer
	out          archiveWriter
	size, synced int64
	broken       error // for good: after a failed write or sync, only a new open knows what the files hold
}

// OpenMirror becomes the one writer of a folder, which it makes if need be.
func OpenMirror(dir string, m *wire.Manifest) (*Mirror, error) {
	mirror := &Mirror{dir: dir, lock: flock.New(filepath.Join(dir, "lock"))}
	if err := mirror.open(m); err != nil {
		if mirror.copy != nil {
			err = errors.Join(err, mirror.copy.Close())
		}
		return nil, errors.Join(fmt.Errorf("mirror %s: %w", dir, err), mirror.lock.Unlock())
	}
	return mirror, nil
}

func (m *Mirror) open(manifest *wire.Manifest) error {
	if err := os.MkdirAll(m.dir, 0o755); err != nil {
		return err
	}
	if locked, err := m.lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return errors.New("it is in use by another process")
	}
	err := createMirror(m.dir, manifest)
	if err == nil {
		m.copy, err = openCopy(m.dir, os.O_RDWR)
	}
	if err != nil {
		return err
	}
	c := m.copy
	if c.manifest.ID() != manifest.ID() {
		return fmt.Errorf("it belongs to another mixnet, %s; the manifest is for %s", c.manifest.Fingerprint(), manifest.Fingerprint())
	}
	if m.size, m.out.sum, err = c.after(c.Len()); err != nil {
		return err
	}
	m.buffer = bufio.NewWriter(io.NewOffsetWriter(c.messages, m.size))
	m.out.w = m.buffer
	// What is cut off is no message: the last writer died before it was whole.
	if err := errors.Join(c.index.file.Truncate(c.index.size()), c.messages.Truncate(m.size)); err != nil {
		return err
	}
	return m.sync()
}

// createMirror makes the files, unless they are there. The messages come last,
// since they are what makes the folder a mirror's.
func createMirror(dir string, m *wire.Manifest) error {
	messages, index := filepath.Join(dir, messagesFile), filepath.Join(dir, indexFile)
	if _, err := os.Stat(messages); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if old, err := os.ReadFile(index); err == nil && !bytes.Equal(old, emptyIndex()) {
		return fmt.Errorf("it has a file %q but no %q, so it is damaged, or no mirror's: use an empty folder", indexFile, messagesFile)
	}
	var beginning bytes.Buffer
	err := (&archiveWriter{w: &beginning}).begin(m)
	if err == nil {
		err = writeWhole(index, emptyIndex())
	}
	if err == nil {
		err = writeWhole(messages, beginning.Bytes())
	}
	if err == nil {
		err = syncDir(filepath.Dir(filepath.Clean(dir)))
	}
	return err
}

// Read is [Copy.Read], on what the mirror holds now.
func (m *Mirror) Read(skip int) (*Archive, error) { return m.copy.Read(skip) }

// Len returns the number of messages that the mirror holds.
func (m *Mirror) Len() int { return m.copy.Len() }

func (m *Mirror) append(message []byte) error {
	if m.broken != nil {
		return m.broken
	}
	err := m.out.record(messageRecord, message)
	if err == nil {
		err = m.buffer.Flush()
	}
	if err != nil {
		return m.fail(err)
	}
	m.size += int64(recordHead + len(message) + sha256.Size)
	m.copy.tail = append(m.copy.tail, m.size)
	if m.size-m.synced < maxUnsyncedBytes && len(m.copy.tail) < maxUnsyncedMessages {
		return nil
	}
	return m.Sync()
}

// Sync makes all the messages so far outlast a power cut. They outlast the
// process without it.
func (m *Mirror) Sync() error {
	if m.broken != nil || len(m.copy.tail) == 0 {
		return m.broken
	}
	return m.fail(m.sync())
}

func (m *Mirror) sync() error {
	c := m.copy
	err := c.messages.Sync()
	if err == nil {
		err = c.index.append(c.tail)
	}
	if err == nil {
		c.tail, m.synced = c.tail[:0], m.size
	}
	return err
}

func (m *Mirror) fail(err error) error {
	if err != nil {
		m.broken = fmt.Errorf("cannot keep the mirror: %w", err)
	}
	return m.broken
}

// Close syncs the mirror, and releases it.
func (m *Mirror) Close() error { return errors.Join(m.Sync(), m.copy.Close(), m.lock.Unlock()) }
