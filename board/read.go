package board

import (
	"context"
	"io"
	"time"

	"github.com/nats-io/nats.go"
)

// safetyPoll finds a message whose notice was lost, as in a change of leader.
const safetyPoll = 5 * time.Second

// A reader is the state that belongs to the caller of Next and Wait.
type reader struct {
	cursor uint64   // the last sequence fetched
	ahead  [][]byte // fetched, and not yet handed out
	last   []byte   // the last one handed out
	start  Place    // what Resume skipped

	pass    *horizon // the latest that Next was called under
	passEnd uint64   // the last sequence in it

	batchBytes, singles window
	singlyTo            uint64 // up to this sequence, batches would fail
}

// Next implements [Source]. See also [UpToNow].
func (c *Client) Next(ctx context.Context) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(c.ahead) == 0 {
		if pass := horizonOf(ctx); pass != nil && pass == c.pass && c.cursor >= c.passEnd {
			return nil, io.EOF
		}
		if err := c.retry(ctx, (*attempt).fetch); err != nil {
			return nil, err
		}
		if len(c.ahead) == 0 {
			return nil, io.EOF
		}
	}
	c.last = c.ahead[0]
	c.ahead[0], c.ahead = nil, c.ahead[1:]
	c.yielded.Add(1)
	return c.last, nil
}

// fetch reads ahead, and leaves nothing there only if the leader has no more.
// It never reads past the known head, whose mark thus covers all that was read.
func (a *attempt) fetch() error {
	c := a.client
	pass := horizonOf(a.ctx)
	if pass != c.pass || c.cursor >= c.passEnd {
		if err := a.askLeader(); err != nil {
			return err
		}
		c.pass, c.passEnd = pass, c.known().head.seq
	}
	missing := c.passEnd - c.cursor
	if missing == 0 {
		return nil
	}
	// Other parties have no right to batches. An anonymous reader has, but only
	// the first answer to each of its requests is safe from its peers (see send).
	if c.trustee && c.cursor >= c.singlyTo {
		if err := a.fetchBatch(int(min(missing, maxBatch))); err != nil || len(c.ahead) > 0 {
			return err
		}
	}
	err := a.fetchSingly(int(min(missing, 4*maxSingly)))
	if len(c.ahead) > 0 {
		return nil // a failure that lasts will come again
	}
	return err
}

// Wait implements [Source].
func (c *Client) Wait(ctx context.Context) error {
	for !c.hasMore() {
		var conn *connection
		err := c.retry(ctx, func(a *attempt) error {
			conn = a.conn
			if err := conn.askForNotice(); err != nil {
				return err
			}
			a.asked = false // an answer from before the subscription would leave a gap
			return a.askLeader()
		})
		if err != nil || c.hasMore() {
			return err
		}
		select {
		case <-conn.noticed:
		case <-conn.alive.Done():
		case <-time.After(safetyPoll):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (c *Client) hasMore() bool { return len(c.ahead) > 0 || c.cursor < c.known().head.seq }

// askForNotice subscribes until the next notice. One for every message would let
// a flood fill a slow link. A notice carries its publisher's headers, so it is
// only a reason to look.
func (conn *connection) askForNotice() error {
	if conn.listening.Swap(true) {
		return nil
	}
	_, err := conn.Subscribe(noticePrefix+">", func(m *nats.Msg) {
		if m.Sub.Unsubscribe() != nil { // the server ignores AutoUnsubscribe across accounts
			return
		}
		conn.listening.Store(false)
		select {
		case conn.noticed <- struct{}{}:
		default:
		}
	})
	if err != nil {
		return outage{err}
	}
	return nil
}
