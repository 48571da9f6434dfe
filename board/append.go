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
	for i, resuming := 0, false; i < post.Len(); i++ {
		subject, message := messageSubject(post, i), post.Message(i)
		err := c.retry(ctx, func(a *attempt) (err error) {
			// After a message that was stored already, the next may be too. Asking is
			// far cheaper than sending it and fetching it to compare. The last is
			// sent all the same, to learn its sequence.
			if resuming && i < post.Len()-1 {
				if resuming, err = a.holds(subject); err != nil || resuming {
					return err
				}
			}
			resuming, err = a.store(subject, message)
			return err
		})
		if err != nil {
			return err
		}
	}
	// This moves the mark past the post, so that its loss would be noticed.
	return c.Refresh(ctx)
}

// holds reports whether the leader has a message in a subject.
func (a *attempt) holds(subject string) (bool, error) {
	var info server.StreamInfo
	err := a.call(a.client.api.info, server.JSApiStreamInfoRequest{SubjectsFilter: subject}, &info)
	return info.State.Subjects[subject] > 0, err
}

// store puts a message in its subject, or reports that it was there already. It
// sets no Nats-Msg-Id: those are shared by all writers, so another party could
// use ours first and have our message dropped as a duplicate.
func (a *attempt) store(subject string, message []byte) (already bool, err error) {
	ifEmpty := nats.Header{server.JSExpectedLastSubjSeq: {"0"}}
	r, err := a.send(&nats.Msg{Subject: subject, Header: ifEmpty, Data: message}, 1)
	if err != nil {
		return false, err
	}
	defer r.end()
	var ack server.PubAck
	err = r.decode(&ack)
	refusal, already := errors.AsType[*server.ApiError](err)
	if already {
		ack.Sequence, err = a.readBack(subject, message, refusal)
	}
	if err != nil {
		return false, err
	}
	if ack.Sequence == 0 {
		return false, outagef("the board acknowledged a message without storing it")
	}
	a.client.learn(func(k *knowledge) { k.acked = max(k.acked, ack.Sequence) })
	return already, nil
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
