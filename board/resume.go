package board

import (
	"context"
	"crypto/sha256"
	"net"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/tracemix/tmix/wire"
)

// A Place is a point in a log. The zero Place is its start.
type Place struct {
	Sequence uint64    // how many messages lie before it, junk included
	Digest   wire.Hash // SHA-256 of the last of them
	// Stored, if not 0, is when the board stored that message, in Unix nanoseconds.
	// A board that still ends with it then need not send it again.
	Stored int64
	// Chain covers all the messages. Only a [Link] gives it, or looks at it.
	Chain wire.Hash
}

// PlaceAfter returns the place that follows a message, given its sequence.
func PlaceAfter(sequence uint64, message []byte) Place {
	if sequence == 0 {
		return Place{}
	}
	return Place{Sequence: sequence, Digest: sha256.Sum256(message)}
}

// A Resumable is a [Source] that can start in the middle of its log. Its methods
// are for the goroutine that calls Next.
type Resumable interface {
	Source

	// Place returns the place after the last message that Next yielded.
	Place() Place

	// Resume moves the cursor to a place, and reads at most the message before it.
	// If the log does not hold that message there, it reports false and the
	// cursor stays. The earlier messages are taken on trust.
	Resume(ctx context.Context, at Place) (bool, error)
}

var _, _ Resumable = (*Client)(nil), (*Link)(nil)

// Place implements [Resumable].
func (c *Client) Place() Place {
	if sequence := c.yielded.Load(); sequence > c.start.Sequence {
		return PlaceAfter(sequence, c.last)
	}
	return c.start
}

// Resume implements [Resumable].
func (c *Client) Resume(ctx context.Context, at Place) (bool, error) {
	held := at == Place{}
	err := c.retry(ctx, func(a *attempt) error {
		if err := a.askLeader(); err != nil || at.Sequence == 0 || at.Sequence > c.known().head.seq {
			return err
		}
		if head := c.known().head; head.seq == at.Sequence && head.stored.UnixNano() == at.Stored {
			held = true
			return nil
		}
		message, err := a.getFromLeader(server.JSApiMsgGetRequest{Seq: at.Sequence})
		held = message != nil && sha256.Sum256(message.Data) == at.Digest
		return err
	})
	if err != nil || !held {
		return false, err
	}
	c.reader = reader{cursor: at.Sequence, start: at}
	c.yielded.Store(at.Sequence)
	return true, nil
}

// Place implements [Resumable].
func (l *Link) Place() Place {
	l.turn <- struct{}{}
	defer func() { <-l.turn }()
	if sequence := uint64(l.yielded.messages); sequence > l.start.Sequence {
		place := PlaceAfter(sequence, l.last)
		place.Chain = wire.Hash(l.yielded.sum)
		return place
	}
	return l.start
}

// Resume implements [Resumable]. A board that later takes this one's place is
// read from its start, and held to the place's Chain and all that came since.
func (l *Link) Resume(ctx context.Context, at Place) (held bool, err error) {
	err = l.use(ctx, func(c *Client) error {
		if held, err = c.Resume(ctx, at); !held {
			return err
		}
		l.turn <- struct{}{}
		defer func() { <-l.turn }()
		if c != l.client { // as in Next
			return net.ErrClosed
		}
		l.start, l.yielded = at, progress{int(at.Sequence), chain(at.Chain)}
		l.matched = l.yielded
		return nil
	})
	return held && err == nil, err
}
