package board

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"github.com/tracemix/tmix/wire"
)

const (
	// firstContact is how long a Link may dial before the board counts as lost.
	firstContact = 2 * time.Second
	// maxClients bounds one call, since a store with a hole in it looks
	// rewritten to every new client.
	maxClients = 4
)

// A Link is a [Log] that outlasts the board behind it. It dials when it is
// first used. When another store takes the board's place, as after [Fill], it
// reads that from the start, and goes on if it begins with all that Next has
// yielded. If not, every call fails with ErrRewritten.
//
// The new board may lack a post that the old one acknowledged, and that Next
// had yet to yield. Its author must append it again.
type Link struct {
	manifest *wire.Manifest
	options  ClientOptions
	open     context.Context // ends with Close
	close    context.CancelFunc

	// turn is a lock that can be waited for with a context. It guards what follows.
	turn             chan struct{}
	yielded, matched progress // by Next, and of that by the present client
	start            Place    // what Resume skipped
	last             []byte   // the last message that Next yielded, if any since then
	broken           error

	mu      sync.Mutex
	client  *Client   // changed only under both locks
	dialled time.Time // when the search for a client began
}

// progress stands for the first messages of a log.
type progress struct {
	messages int
	sum      chain
}

func (p *progress) add(message []byte) {
	p.messages++
	p.sum.add(nil, message)
}

var _ Log = (*Link)(nil)

// NewLink returns a Link that has not dialled yet. The errors of [Dial] come
// from its calls.
func NewLink(m *wire.Manifest, o ClientOptions) *Link {
	l := &Link{manifest: m, options: o, turn: make(chan struct{}, 1)}
	l.open, l.close = context.WithCancel(context.Background())
	return l
}

// Next implements [Source].
func (l *Link) Next(ctx context.Context) (message []byte, err error) {
	err = l.use(ctx, func(c *Client) error {
		// What was read ahead must wait for the board. Were it yielded after the
		// copies have been taken, the next board could never satisfy this reader.
		if !c.Health().Reachable {
			if err := c.Refresh(ctx); err != nil {
				return err
			}
		}
		if message, err = c.Next(ctx); err != nil {
			return err
		}
		l.turn <- struct{}{}
		defer func() { <-l.turn }()
		if c != l.client { // an Append has moved on to a board that may lack it
			return net.ErrClosed
		}
		l.yielded.add(message)
		l.matched, l.last = l.yielded, message
		return nil
	})
	if err != nil {
		return nil, err
	}
	return message, nil
}

// Wait implements [Source].
func (l *Link) Wait(ctx context.Context) error {
	again := false
	return l.use(ctx, func(c *Client) error {
		if again {
			return nil // so that the caller looks at the new board
		}
		again = true
		return c.Wait(ctx)
	})
}

// Append implements [Log].
func (l *Link) Append(ctx context.Context, post *wire.Sealed) error {
	return l.use(ctx, func(c *Client) error { return c.Append(ctx, post) })
}

// use makes a call, and makes it again whenever the board turns out to be another.
func (l *Link) use(ctx context.Context, call func(*Client) error) (err error) {
	var client *Client
	for range maxClients {
		if client, err = l.ready(ctx, client); err == nil {
			err = call(client)
		}
		if client == nil || (!errors.Is(err, ErrRewritten) && !errors.Is(err, net.ErrClosed)) {
			break
		}
	}
	return err
}

// ready returns a client other than stale, that has read what Next has yielded.
// With an error it returns the client that failed, if another may do better.
func (l *Link) ready(ctx context.Context, stale *Client) (*Client, error) {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if l.open.Err() != nil {
		return nil, fmt.Errorf("board client: %w", net.ErrClosed)
	}
	if l.broken != nil {
		return nil, l.broken
	}
	if l.client == nil || l.client == stale {
		if err := l.dial(ctx); err != nil {
			return nil, err
		}
	}
	for l.matched != l.yielded {
		if l.matched.messages == l.yielded.messages {
			return nil, l.fail("its first %d messages are not those that were read from it before", l.yielded.messages)
		}
		message, err := l.client.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil, l.fail("it has %d messages, and %d were read from it before", l.matched.messages, l.yielded.messages)
		} else if err != nil {
			return l.client, err
		}
		if l.matched.add(message); l.matched == l.yielded {
			orSilent(l.options.Logger).Info("the board has a new store, which holds all that was read from the old one", "messages", l.yielded.messages)
		}
	}
	return l.client, nil
}

func (l *Link) dial(ctx context.Context) error {
	if l.client != nil {
		l.client.Close()
	}
	l.setClient(nil)
	dialing, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(l.open, stop)()
	client, err := Dial(dialing, l.manifest, l.options)
	if l.open.Err() != nil && err != nil {
		return fmt.Errorf("board client: %w", net.ErrClosed)
	} else if err != nil {
		return err
	}
	context.AfterFunc(l.open, func() { client.Close() })
	l.setClient(client)
	l.matched = progress{}
	return nil
}

func (l *Link) setClient(client *Client) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.client != nil || l.dialled.IsZero() {
		l.dialled = time.Now()
	}
	l.client = client
}

func (l *Link) fail(format string, args ...any) error {
	l.broken = fmt.Errorf("%w: %s", ErrRewritten, fmt.Sprintf(format, args...))
	return l.broken
}

// Close hangs up. Calls in progress, and later ones, fail with net.ErrClosed.
func (l *Link) Close() error {
	l.close()
	return nil
}
