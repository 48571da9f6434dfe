package board

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
)

// Tee returns a Source that yields what src does, each message only once the
// mirror holds it. src must be at its first message, or be a [Resumable] at a
// place that the mirror holds too. A mirror serves one Tee at a time. If src
// lacks any of the mirror's further messages, or has others, the error is
// ErrRewritten, and the mirror stays as it is.
func (m *Mirror) Tee(src Source) Source {
	t := &tee{Source: src, mirror: m}
	if resumable, ok := src.(Resumable); ok {
		t.read = int(resumable.Place().Sequence)
	}
	if t.read > m.Len() {
		t.failed = fmt.Errorf("mirror %s: it has %d messages, and cannot go on from message %d", m.dir, m.Len(), t.read)
	}
	return t
}

type tee struct {
	Source
	mirror *Mirror
	held   *Archive // the mirror's messages, until src has matched them all
	read   int
	failed error // for good, since a message was taken from src and not handed on
}

func (t *tee) Next(ctx context.Context) ([]byte, error) {
	if t.failed != nil {
		return nil, t.failed
	}
	message, err := t.Source.Next(ctx)
	switch behind := t.read < t.mirror.Len(); {
	case err == nil && behind:
		t.failed = t.compare(message)
	case err == nil:
		t.failed = t.mirror.append(message)
	case !errors.Is(err, io.EOF):
	case behind:
		t.failed = t.contradicted("it has %d messages, and the mirror has %d", t.read, t.mirror.Len())
	default:
		t.failed = t.mirror.Sync()
	}
	if t.failed != nil {
		return nil, t.failed
	}
	if err == nil {
		t.read++
	}
	return message, err
}

func (t *tee) compare(message []byte) (err error) {
	if t.held == nil {
		t.held, err = t.mirror.Read(t.read)
	}
	var held []byte
	if err == nil {
		held, err = t.held.Next(context.Background())
	}
	if err != nil {
		return fmt.Errorf("mirror %s: %w", t.mirror.dir, err)
	}
	if !bytes.Equal(message, held) {
		return t.contradicted("its message %d is not the mirror's", t.read+1)
	}
	return nil
}

func (t *tee) contradicted(format string, args ...any) error {
	return fmt.Errorf("%w: %s; %s is kept as evidence", ErrRewritten, fmt.Sprintf(format, args...), t.mirror.dir)
}
