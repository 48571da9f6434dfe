package board

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

var errFull = errors.New("it is full")

// Append implements [Log]. It returns ErrDenied for a post by anyone but the
// party that logged in, and when the party's quota is used. A full board is
// ErrDenied too, except to a mix-server, which waits for room.
//
// At most one message, of wire.MaxMessage bytes, is in flight. JetStream may
// drop one message of a pipeline and store the next, and a chunk stored out of
// order would hold its write-once subject and spoil the post for good.
func (c *Client) Append(ctx context.Context, post *wire.Sealed) error {
	if author := post.Slot().Author; c.party == "" {
		return fmt.Errorf("%w a post by %s: a reader without a login cannot write", ErrDenied, author)
	} else if author != c.party {
		return fmt.Errorf("%w a post by %s: %s may write only under its own name", ErrDenied, author, c.party)
	}
	for i := range post.Len() {
		subject, message := messageSubject(post, i), post.Message(i)
		if err := c.retry(ctx, func(a *attempt) error { return a.store(subject, message) }); err != nil {
			return err
		}
	}
	// This moves the mark past the post, so that its loss would be noticed.
	return c.Refresh(ctx)
}

// store puts a message in its subject, unless it is there already. It sets no
// Nats-Msg-Id: those are shared by all writers, so another party could use ours
// first and have our message dropped as a duplicate.
func (a *attempt) store(subject string, message []byte) error {
	ifEmpty := nats.Header{server.JSExpectedLastSubjSeq: {"0"}}
	r, err := a.send(&nats.Msg{Subject: subject, Header: ifEmpty, Data: message}, 1)
	if err != nil {
		return err
	}
	defer r.end()
	var ack server.PubAck
	err = r.decode(&ack)
	if refusal, ok := errors.AsType[*server.ApiError](err); ok {
		ack.Sequence, err = a.readBack(subject, message, refusal)
	}
	if err != nil {
		return err
	}
	if ack.Sequence == 0 {
		return outagef("the board acknowledged a message without storing it")
	}
	a.client.learn(func(k *knowledge) { k.acked = max(k.acked, ack.Sequence) })
	return nil
}

// readBack finds the sequence of a message that was refused, since an earlier
// try may have stored it. If none did, it says what the refusal means.
func (a *attempt) readBack(subject string, message []byte, refusal *server.ApiError) (uint64, error) {
	stored, err := a.getFromLeader(server.JSApiMsgGetRequest{LastFor: subject})
	switch {
	case err != nil:
		return 0, err
	case stored != nil && bytes.Equal(stored.Data, message):
		return stored.Sequence, nil
	case stored != nil:
		return 0, fmt.Errorf("%w a message: %s holds other bytes already", ErrDenied, subject)
	}
	switch errorCode(refusal) {
	case codeOverQuota:
		return 0, fmt.Errorf("%w a post by %s: %s", ErrDenied, a.client.party, refusal.Description)
	case codeDiskFull, server.JSAccountResourcesExceededErr, server.JSInsufficientResourcesErr, server.JSStorageResourcesExceededErr:
		if a.client.manifest.Roles(a.client.party).Has(wire.Server) {
			return 0, outagef("%w: %s", errFull, refusal.Description)
		}
		return 0, fmt.Errorf("%w a post because %w: %s", ErrDenied, errFull, refusal.Description)
	}
	return 0, outage{refusal}
}
