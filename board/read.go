package board

import (
	"context"
	"io"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/tracemix/tmix/wire"
)

const (
	readAhead = 8 << 20 // bytes fetched at once
	maxBatch  = 1024    // messages in one batch
	maxSingly = readAhead / wire.MaxMessage

	// safetyPoll finds a message whose notice was lost, as in a change of leader.
	safetyPoll = 5 * time.Second
)

// Next implements [Source].
func (c *Client) Next(ctx context.Context) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(c.ahead) == 0 {
		if err := c.retry(ctx, (*attempt).fetch); err != nil {
			return nil, err
		}
		if len(c.ahead) == 0 {
			return nil, io.EOF
		}
	}
	message := c.ahead[0]
	c.ahead[0], c.ahead = nil, c.ahead[1:]
	return message, nil
}

// Wait implements [Source].
func (c *Client) Wait(ctx context.Context) error {
	for len(c.ahead) == 0 && c.cursor == c.known().head.seq {
		var conn *connection
		if err := c.retry(ctx, func(a *attempt) error { conn = a.conn; return a.askLeader() }); err != nil {
			return err
		}
		if c.cursor < c.known().head.seq {
			break
		}
		select {
		case <-c.grown:
		case <-conn.alive.Done():
		case <-time.After(safetyPoll):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// fetch reads ahead, and leaves nothing there only if the leader has no more.
// It never reads past the known head, whose mark thus covers all that was read.
func (a *attempt) fetch() error {
	c := a.client
	if c.cursor == c.known().head.seq {
		if err := a.askLeader(); err != nil {
			return err
		}
	}
	missing := c.known().head.seq - c.cursor
	if missing == 0 {
		return nil
	}
	// Other parties have no right to batches. An anonymous reader has, but only
	// the first answer to each of its requests is safe from its peers (see send).
	if c.trustee && c.cursor >= c.singlyTo {
		messages, last, err := a.readBatch(server.JSApiMsgGetRequest{Seq: c.cursor + 1, Batch: int(min(missing, maxBatch))}, true)
		if err != nil {
			return err
		}
		if len(messages) > 0 && last == c.cursor+uint64(len(messages)) {
			c.ahead, c.cursor = messages, last
			return nil
		}
		// The batch stepped over a gap, or broke off without saying where.
		c.singlyTo = c.cursor + uint64(len(messages))
	}
	err := a.readSingly(min(missing, maxSingly))
	if len(c.ahead) > 0 {
		return nil // a failure that lasts will come again
	}
	return err
}

// readBatch returns a batch of messages and the sequence of the last, which is
// 0 if the server did not give it. That happens when it has none, and after an
// empty message, which ends any answer that crosses accounts.
func (a *attempt) readBatch(which server.JSApiMsgGetRequest, crossesAccounts bool) (messages [][]byte, last uint64, err error) {
	which.NoHeaders, which.MaxBytes = true, readAhead
	r, err := a.sendJSON(a.client.api.read, which, which.Batch+1)
	if err != nil {
		return nil, 0, err
	}
	defer r.end()
	for size := 0; len(messages) <= which.Batch && size <= readAhead+maxPayload; {
		m, err := r.next()
		if err != nil {
			return nil, 0, err
		}
		if status(m) != "" {
			last, _ = strconv.ParseUint(m.Header.Get(server.JSLastSequence), 10, 64)
			return messages, last, nil
		}
		messages, size = append(messages, m.Data), size+len(m.Data)
		if len(m.Data) == 0 && crossesAccounts {
			return messages, 0, nil
		}
	}
	return nil, 0, outagef("the board sent more than it was asked for")
}

// readSingly reads ahead by asking for each sequence, with all requests in flight.
func (a *attempt) readSingly(count uint64) error {
	c := a.client
	subject, receive := c.api.read, (*request).directMessage
	if c.party != "" && !c.trustee {
		subject, receive = c.api.get, (*request).storedMessage
	}
	var requests []*request
	for i := range count {
		r, err := a.sendJSON(subject, server.JSApiMsgGetRequest{Seq: c.cursor + 1 + i, NoHeaders: true}, 1)
		if err != nil {
			return err
		}
		defer r.end()
		requests = append(requests, r)
	}
	for _, r := range requests {
		message, err := receive(r)
		if err == nil && message == nil {
			// A replica may lag. Only the leader can say that a message is gone.
			message, err = a.getFromLeader(server.JSApiMsgGetRequest{Seq: c.cursor + 1})
		}
		if err != nil {
			return err
		}
		if message == nil {
			return a.behind("message %d is missing", c.cursor+1)
		}
		c.ahead, c.cursor = append(c.ahead, message.Data), c.cursor+1
	}
	return nil
}

// directMessage reads a replica's answer to a request for one message, which is
// nil if it has none.
func (r *request) directMessage() (*server.StoredMsg, error) {
	m, err := r.next()
	if err != nil || status(m) != "" {
		return nil, err
	}
	return &server.StoredMsg{Data: m.Data}, nil
}
