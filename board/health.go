package board

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Health is what a [Client] last heard of its board.
type Health struct {
	Reachable bool   // it is connected, and no call is waiting out an outage
	Full      bool   // a post is waiting for room
	Unread    uint64 // messages on the board that Next has yet to yield
}

// Health does not wait, and may be called from any goroutine. It is as fresh as
// the client's last call; see [Client.Refresh].
func (c *Client) Health() Health {
	c.mu.Lock()
	defer c.mu.Unlock()
	connected := c.conn != nil && c.conn.alive.Err() == nil && c.conn.checked.Load()
	return Health{
		Reachable: connected && c.seen.broken == nil && c.stalled == c.full,
		Full:      c.full > 0,
		Unread:    c.seen.head.seq - c.yielded.Load(),
	}
}

// Refresh asks the board where its log ends, and retries through outages until
// ctx ends. It may be called from any goroutine.
func (c *Client) Refresh(ctx context.Context) error { return c.retry(ctx, (*attempt).askLeader) }

// StoredAt returns the time at which the board stored a message, by the board's
// clock. It may be called from any goroutine.
func (c *Client) StoredAt(ctx context.Context, sequence uint64) (stored time.Time, err error) {
	if head := c.known().head; head.seq == sequence {
		return head.stored, nil
	}
	err = c.retry(ctx, func(a *attempt) error {
		message, err := a.getFromLeader(server.JSApiMsgGetRequest{Seq: sequence})
		if message != nil {
			stored = message.Time
		} else if err == nil {
			err = errors.New("the board has no such message")
		}
		return err
	})
	return stored, err
}

// stall notes that what holds up one call has changed. Nil is nothing.
func (c *Client) stall(before, now error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	count := func(cause error, by int) {
		if cause != nil {
			c.stalled += by
		}
		if errors.Is(cause, errFull) {
			c.full += by
		}
	}
	count(before, -1)
	count(now, +1)
}

// logOutage logs the start and the end (nil) of an outage, once each. It has not
// ended while any call is held up.
func (c *Client) logOutage(cause error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case cause != nil && !c.logged:
		c.log.Info("waiting for the board", "address", strings.Join(c.urls, ","), "cause", cause)
	case c.stalled == 0 && c.logged:
		c.log.Info("reached the board")
	}
	c.logged = c.stalled > 0
}
