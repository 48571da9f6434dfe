package board

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/tracemix/tmix/wire"
)

// An Archive is a [Source] that streams a file from [Export], or a [Copy].
// It yields a message only once its checksum holds, and io.EOF only if the whole
// file is sound: a caller must read that far before it trusts that nothing is missing.
//
// The checksums find damage, not forgery. Signatures and running hashes do that.
type Archive struct {
	r        *bufio.Reader
	manifest *wire.Manifest
	sum      chain
	offset   int64 // of the next part
	messages uint64
	end      error // io.EOF or the failure, once either is reached
}

// OpenArchive reads an archive as far as its manifest. Here and in Next, a
// changed, missing or extra byte is ErrDamaged. A sound archive in an unknown
// format is a *wire.VersionError.
func OpenArchive(r io.Reader) (*Archive, error) {
	a := &Archive{r: bufio.NewReader(r)}
	magic, err := a.read(len(archiveMagic))
	if err != nil && !errors.Is(err, ErrDamaged) {
		return nil, err
	}
	if string(magic) != archiveMagic {
		return nil, fmt.Errorf("%w, or this is no archive: it does not start with %q", ErrDamaged, archiveMagic)
	}
	version := uint32(archiveVersion)
	if claimed, err := a.r.Peek(4); err == nil {
		version = binary.BigEndian.Uint32(claimed)
	}
	switch _, err := a.finishPart(magic, 4); {
	case err != nil && version != archiveVersion:
		return nil, fmt.Errorf("%w, and it names the unknown format version %d", err, version)
	case err != nil:
		return nil, err
	case version != archiveVersion:
		return nil, &wire.VersionError{Format: "archive", Version: uint64(version)}
	}
	kind, body, err := a.record()
	if err != nil {
		return nil, err
	}
	if kind != manifestRecord {
		return nil, a.damaged("the manifest is missing")
	}
	a.manifest, err = wire.ParseManifest(body)
	if errors.As(err, new(*wire.VersionError)) {
		return nil, err
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return a, nil
}

// Manifest returns the manifest that the archive carries. Anyone can make an
// archive, so compare its fingerprint with one that you trust.
func (a *Archive) Manifest() *wire.Manifest { return a.manifest }

// Next implements [Source].
func (a *Archive) Next(ctx context.Context) ([]byte, error) {
	if a.end != nil {
		return nil, a.end
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	kind, body, err := a.record()
	switch {
	case err != nil:
		a.end = err
	case kind == messageRecord:
		a.messages++
		return body, nil
	case kind != trailerRecord || !bytes.Equal(body, binary.BigEndian.AppendUint64(nil, a.messages)):
		a.end = a.damaged("a record is neither a message nor the right trailer")
	default:
		if _, a.end = a.r.ReadByte(); a.end == nil {
			a.end = a.damaged("it goes on after its trailer")
		}
	}
	return nil, a.end
}

// Wait implements [Source]. It returns ErrEnded once Next has returned io.EOF.
func (a *Archive) Wait(context.Context) error {
	if errors.Is(a.end, io.EOF) {
		return ErrEnded
	}
	return a.end
}

func (a *Archive) record() (kind byte, body []byte, err error) {
	head, err := a.read(recordHead)
	if err != nil {
		return 0, nil, err
	}
	length := binary.BigEndian.Uint32(head[1:])
	if length > maxRecord {
		return 0, nil, a.damaged("a record is too long")
	}
	body, err = a.finishPart(head, int(length))
	return head[0], body, err
}

// finishPart reads the body that follows head, and checks both.
func (a *Archive) finishPart(head []byte, length int) ([]byte, error) {
	rest, err := a.read(length + sha256.Size)
	if err != nil {
		return nil, err
	}
	body := rest[:length:length]
	if a.sum.add(head, body); a.sum != chain(rest[length:]) {
		return nil, a.damaged("a checksum does not hold")
	}
	a.offset += int64(len(head) + len(rest))
	return body, nil
}

// read returns the next n bytes. Since n may be a lie, it takes no more memory
// than a few times the bytes that have truly come.
func (a *Archive) read(n int) ([]byte, error) {
	var data []byte
	for len(data) < n {
		have := len(data)
		grown := make([]byte, min(n, 4096+int(min(a.offset, maxRecord))+4*have))
		copy(grown, data)
		data = grown
		if _, err := io.ReadFull(a.r, data[have:]); err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil, a.damaged("it is cut short")
		} else if err != nil {
			return nil, fmt.Errorf("reading the archive: %w", err)
		}
	}
	return data, nil
}

func (a *Archive) damaged(how string) error {
	return fmt.Errorf("%w after byte %d: %s", ErrDamaged, a.offset, how)
}
