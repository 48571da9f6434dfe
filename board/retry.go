package board

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"strings"
	"time"
)

// An outage is a failure that may pass. Any other error ends a call.
type outage struct{ error }

func (o outage) Unwrap() error { return o.error }

func outagef(format string, args ...any) error { return outage{fmt.Errorf(format, args...)} }

const (
	// How long an answer may take. It grows with each time-out, so that a lost
	// request is soon sent again and a busy board still gets its turn.
	firstPatience, lastPatience = 500 * time.Millisecond, time.Minute
	firstPause, lastPause       = 10 * time.Millisecond, time.Second

	// A node that answers nothing useful for so long may be cut off from the
	// others, and the next one is tried.
	giveUpOnNode = 15 * time.Second
)

// retry runs try on a connection whose stream has been checked, again and
// again while it meets outages.
func (c *Client) retry(ctx context.Context, try func(*attempt) error) error {
	patience, pause, since := firstPatience, firstPause, time.Now()
	var cause error
	defer func() { c.stall(cause, nil) }()
	for ctx.Err() == nil && c.open.Err() == nil {
		conn, err := c.attempt(ctx, patience, try)
		if err == nil {
			c.learn(func(k *knowledge) { k.behindSince = time.Time{} })
			c.stall(cause, nil)
			cause = nil
			c.logOutage(nil)
			return nil
		}
		if c.open.Err() != nil || (ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, errNoAnswer))) {
			break
		}
		if !errors.As(err, new(outage)) {
			return err
		}
		c.stall(cause, err)
		cause = err
		c.logOutage(err)
		if errors.Is(err, errNoAnswer) {
			patience = min(patience+patience/4, lastPatience)
		}
		if errors.Is(err, errFull) {
			pause = lastPause // each try sends the whole message
		} else if conn != nil && len(c.urls) > 1 && time.Since(since) > giveUpOnNode {
			conn.hangUp(err)
			since = time.Now()
		}
		select {
		case <-time.After(pause/2 + rand.N(pause/2)):
		case <-ctx.Done():
		case <-c.open.Done():
		}
		pause = min(2*pause, lastPause)
	}
	switch {
	case c.open.Err() != nil:
		return fmt.Errorf("board client: %w", net.ErrClosed)
	case cause == nil && c.known().checked:
		return ctx.Err()
	case cause == nil:
		cause = errNoAnswer
	}
	return fmt.Errorf("%w at %s: %s (%w)", ErrUnreachable, strings.Join(c.urls, ", "), cause.Error(), ctx.Err())
}

func (c *Client) attempt(ctx context.Context, patience time.Duration, try func(*attempt) error) (*connection, error) {
	if err := c.known().broken; err != nil {
		return nil, err
	}
	conn, err := c.connect(ctx)
	if err != nil {
		return nil, err
	}
	a := &attempt{ctx: ctx, client: c, conn: conn, patience: patience}
	if !conn.checked.Load() {
		if err := a.askLeader(); err != nil {
			return conn, err
		}
	}
	return conn, try(a)
}
