package board

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/tracemix/tmix/wire"
)

// An archive is a preamble, the manifest, the messages and a trailer. Each is
// followed by a checksum of itself and of the checksum before. docs/spec/files.md
// has the layout.
const (
	archiveMagic   = "tmix archive"
	archiveVersion = 1

	maxRecord  = 64 << 20 // the most that any NATS server can carry
	recordHead = 5        // the kind and the length

	manifestRecord = 'M'
	messageRecord  = 'm'
	trailerRecord  = 'E'
)

// A chain is the running checksum of an archive.
type chain [sha256.Size]byte

func (c *chain) add(head, body []byte) {
	h := sha256.New()
	h.Write(c[:])
	h.Write(head)
	h.Write(body)
	h.Sum(c[:0])
}

// Export writes the manifest and all that src yields before io.EOF, junk
// included, as an archive. It returns the number of messages. What it leaves
// after an error has no trailer, and no reader accepts it.
func Export(ctx context.Context, w io.Writer, m *wire.Manifest, src Source) (messages int, err error) {
	buffered := bufio.NewWriter(w)
	out := archiveWriter{w: buffered}
	if err := out.begin(m); err != nil {
		return 0, err
	}
	for ctx = UpToNow(ctx); ; messages++ {
		message, err := src.Next(ctx)
		if err == io.EOF { //nolint:errorlint // an error that wraps it is a failure
			break
		}
		if err == nil {
			err = out.record(messageRecord, message)
		}
		if err != nil {
			return messages, err
		}
	}
	if err := out.end(messages); err != nil {
		return messages, err
	}
	return messages, buffered.Flush()
}

type archiveWriter struct {
	w   io.Writer
	sum chain
}

func (w *archiveWriter) begin(m *wire.Manifest) error {
	if err := w.part([]byte(archiveMagic), binary.BigEndian.AppendUint32(nil, archiveVersion)); err != nil {
		return err
	}
	return w.record(manifestRecord, m.Encode())
}

func (w *archiveWriter) end(messages int) error {
	return w.record(trailerRecord, binary.BigEndian.AppendUint64(nil, uint64(messages)))
}

func (w *archiveWriter) record(kind byte, body []byte) error {
	if len(body) > maxRecord {
		return fmt.Errorf("a message of %d bytes is past an archive's limit of %d", len(body), maxRecord)
	}
	return w.part(binary.BigEndian.AppendUint32([]byte{kind}, uint32(len(body))), body)
}

func (w *archiveWriter) part(head, body []byte) error {
	w.sum.add(head, body)
	for _, piece := range [][]byte{head, body, w.sum[:]} {
		if _, err := w.w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}
