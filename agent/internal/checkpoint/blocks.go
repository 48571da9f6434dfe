package checkpoint

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
)

const (
	maxBlock  = 256 << 10
	blockHead = 8 // its length, and the checksum of the file's content up to its end
)

var (
	errDamaged    = errors.New("the checkpoint is damaged")
	errOtherBuild = errors.New("it is no checkpoint of this build's")
)

func extend(sum uint32, block []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), block)
}

func writeBlocks(ctx context.Context, file io.Writer, content func(io.Writer) error) error {
	line, err := heading()
	if err == nil {
		_, err = file.Write(line)
	}
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(&blockWriter{ctx: ctx, file: file}, maxBlock)
	if err := content(w); err != nil {
		return err
	}
	return w.Flush()
}

type blockWriter struct {
	ctx  context.Context
	file io.Writer
	sum  uint32
}

func (w *blockWriter) Write(data []byte) (written int, err error) {
	for block := range slices.Chunk(data, maxBlock) {
		if err := w.ctx.Err(); err != nil {
			return written, err
		}
		w.sum = extend(w.sum, block)
		head := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(len(block))), w.sum)
		for _, part := range [][]byte{head, block} {
			if _, err := w.file.Write(part); err != nil {
				return written, err
			}
		}
		written += len(block)
	}
	return written, nil
}

// A Reader hands out no byte of a block before its checksum holds. It cannot
// tell a file that was cut between blocks: the content must know its own end.
type Reader struct {
	*bufio.Reader
	io.Closer
}

func newReader(file *os.File) (*Reader, error) {
	want, err := heading()
	if err != nil {
		return nil, err
	}
	line := make([]byte, len(want))
	if _, err := io.ReadFull(file, line); err != nil || !bytes.Equal(line, want) {
		return nil, errOtherBuild
	}
	return &Reader{bufio.NewReader(&blockReader{file: file, buffer: make([]byte, maxBlock)}), file}, nil
}

type blockReader struct {
	file         io.Reader
	buffer, rest []byte
	sum          uint32
	err          error
}

func (r *blockReader) Read(p []byte) (int, error) {
	if len(r.rest) == 0 && r.err == nil {
		r.rest, r.err = r.next()
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, r.err
}

func (r *blockReader) next() ([]byte, error) {
	var head [blockHead]byte
	if _, err := io.ReadFull(r.file, head[:]); err != nil {
		return nil, err
	}
	size := binary.BigEndian.Uint32(head[:])
	if size == 0 || size > maxBlock {
		return nil, errDamaged
	}
	block := r.buffer[:size]
	if _, err := io.ReadFull(r.file, block); err != nil {
		return nil, errDamaged
	}
	if r.sum = extend(r.sum, block); r.sum != binary.BigEndian.Uint32(head[4:]) {
		return nil, errDamaged
	}
	return block, nil
}
