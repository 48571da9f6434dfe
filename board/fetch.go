package board

import (
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// fetchBatch reads ahead with one request, or leaves it to fetchSingly.
func (a *attempt) fetchBatch(count int) error {
	c := a.client
	size, began := c.batchBytes.within(leastAhead, readAhead), time.Now()
	messages, last, err := a.readBatch(server.JSApiMsgGetRequest{Seq: c.cursor + 1, Batch: count, MaxBytes: size}, true)
	switch end := c.cursor + uint64(len(messages)); {
	case err != nil:
		c.batchBytes = 0
	case len(messages) > 0 && last == end:
		c.ahead, c.cursor = messages, last
		c.batchBytes.adjust(size, len(messages) < count, time.Since(began))
	default: // it stepped over a gap, or broke off without saying where
		c.singlyTo = end
	}
	return err
}

// readBatch returns a batch of messages and the sequence of the last, which is
// 0 if the server did not give it. That happens when it has none, and after an
// empty message, which ends any answer that crosses accounts.
func (a *attempt) readBatch(which server.JSApiMsgGetRequest, crossesAccounts bool) (messages [][]byte, last uint64, err error) {
	which.NoHeaders = true
	r, err := a.sendJSON(a.client.api.read, which, which.Batch+1)
	if err != nil {
		return nil, 0, err
	}
	defer r.end()
	for size := 0; len(messages) <= which.Batch && size <= which.MaxBytes+maxPayload; {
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

// fetchSingly reads ahead by asking for each sequence, with all requests in flight.
func (a *attempt) fetchSingly(missing int) error {
	c := a.client
	// The end of the log is neared with care, since a long post often lies there.
	size, began := c.singles.within(1, max(safeSingly, missing/4)), time.Now()
	if err := a.readSingly(min(size, missing)); err != nil {
		c.singles = 0
		return err
	}
	c.singles.adjust(size, size <= missing, time.Since(began))
	for _, message := range c.ahead {
		if len(message) == 0 {
			c.singlyTo = max(c.singlyTo, c.cursor+1) // where there is one, there may be more
		}
		c.singles = min(c.singles, window(readAhead/(len(message)+1)))
	}
	return nil
}

func (a *attempt) readSingly(count int) error {
	c := a.client
	subject, receive := c.api.read, (*request).directMessage
	if c.party != "" && !c.trustee {
		subject, receive = c.api.get, (*request).storedMessage
	}
	var requests []*request
	for i := range uint64(count) {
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
