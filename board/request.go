package board

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

var errNoAnswer = errors.New("no answer")

// An attempt is one try at an operation, all on one connection.
type attempt struct {
	ctx      context.Context
	client   *Client
	conn     *connection
	patience time.Duration // for each answer
	asked    bool          // whether it has had the leader's word
}

// A request is a message that was sent, and the answers to it so far.
type request struct {
	*attempt
	inbox   *nats.Subscription
	answers chan *nats.Msg
}

// send makes a request that expects up to so many answers. The caller ends it.
//
// Each request has an unguessable inbox. Anonymous readers share an account, so
// one can see answers to another and add to them, but cannot come first.
func (a *attempt) send(m *nats.Msg, answers int) (*request, error) {
	if err := a.ctx.Err(); err != nil {
		return nil, err
	}
	// Only closing the socket ends a write to a board that has stopped reading.
	defer context.AfterFunc(a.ctx, func() { a.conn.hangUp(outage{errNoAnswer}) })()
	r := &request{attempt: a, answers: make(chan *nats.Msg, answers)}
	m.Reply = inboxPrefix + rand.Text()
	var err error
	if r.inbox, err = a.conn.ChanSubscribe(m.Reply, r.answers); err != nil {
		return nil, outage{err}
	}
	if err := a.conn.PublishMsg(m); err != nil {
		r.end()
		if errors.Is(err, nats.ErrMaxPayload) {
			return nil, fmt.Errorf("%w a message of %d bytes as too large", ErrDenied, len(m.Data))
		}
		return nil, outage{err}
	}
	return r, nil
}

func (a *attempt) sendJSON(subject string, body any, answers int) (*request, error) {
	data, err := json.Marshal(body)
	if err != nil {
		return nil, err
	}
	return a.send(&nats.Msg{Subject: subject, Data: data}, answers)
}

func (r *request) end() { _ = r.inbox.Unsubscribe() } // fails only if the connection is gone

// next returns the next answer. It gives up only when it has twice lost patience,
// sent a ping, and had that answered. A ping queues behind all else on the link,
// the first behind the request and the second behind the answer, so a slow link
// is not mistaken for a lost request.
func (r *request) next() (*nats.Msg, error) {
	var linkClear chan struct{}
	for timeout, pings := time.After(r.patience), 0; ; {
		select {
		case m := <-r.answers:
			return m, nil
		case <-r.ctx.Done():
			return nil, r.ctx.Err()
		case <-r.conn.alive.Done():
			return nil, context.Cause(r.conn.alive)
		case <-linkClear:
			if pings++; pings >= 2 && len(r.answers) == 0 {
				return nil, outage{errNoAnswer}
			}
			timeout = time.After(r.patience)
		case <-timeout:
			cleared := make(chan struct{}, 1)
			linkClear = cleared
			go func() {
				_ = r.conn.FlushTimeout(math.MaxInt64) // it fails only with the connection
				cleared <- struct{}{}
			}()
		}
	}
}

// status returns the server's status line on an answer, if there is one. No
// answer has a publisher's headers, since every read asks to leave them out.
func status(m *nats.Msg) string { return m.Header.Get("Status") }

// decode reads an answer of the JetStream API. An error in it is an outage
// unless the caller knows better; see errorCode.
func (r *request) decode(result any) error {
	m, err := r.next()
	if err != nil {
		return err
	}
	var failure struct{ Error *server.ApiError }
	switch err := json.Unmarshal(m.Data, &failure); {
	case len(m.Data) == 0:
		return outagef("the stream is not served (status %s)", printable(status(m)))
	case err == nil && failure.Error != nil:
		failure.Error.Description = printable(failure.Error.Description)
		return outage{failure.Error}
	}
	if err := json.Unmarshal(m.Data, result); err != nil {
		return fmt.Errorf("the board's answer is malformed: %s", printable(err.Error()))
	}
	return nil
}

func (a *attempt) call(subject string, body, result any) error {
	r, err := a.sendJSON(subject, body, 1)
	if err != nil {
		return err
	}
	defer r.end()
	return r.decode(result)
}

// errorCode returns JetStream's code for an error, or 0.
func errorCode(err error) server.ErrorIdentifier {
	if failure, ok := errors.AsType[*server.ApiError](err); ok {
		return server.ErrorIdentifier(failure.ErrCode)
	}
	return 0
}

// getFromLeader returns one message with its true sequence and time, or nil if
// the leader has none. It is several times slower than a direct read.
func (a *attempt) getFromLeader(which server.JSApiMsgGetRequest) (*server.StoredMsg, error) {
	which.NoHeaders = true
	r, err := a.sendJSON(a.client.api.get, which, 1)
	if err != nil {
		return nil, err
	}
	defer r.end()
	return r.storedMessage()
}

// storedMessage reads the leader's answer to a request for one message.
func (r *request) storedMessage() (*server.StoredMsg, error) {
	var answer server.JSApiMsgGetResponse
	err := r.decode(&answer)
	if errorCode(err) == server.JSNoMessageFoundErr {
		return nil, nil
	}
	return answer.Message, err
}
