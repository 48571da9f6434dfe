package board

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// A filler makes its own requests, since a Client refuses a stream that is not
// ready. Only the host, inside the stream's account, can make these two.
const (
	updateStream = "$JS.API.STREAM.UPDATE." + streamName
	deleteStream = "$JS.API.STREAM.DELETE." + streamName

	fillPatience = 3 * time.Second
	fillPause    = 100 * time.Millisecond
	fillSilence  = 10 * time.Second // between lines in the log, while nothing moves
)

// persist runs step again and again while it meets outages.
func (f *filler) persist(ctx context.Context, step func() error) error {
	for logged := time.Now(); ; {
		err := step()
		switch errorCode(err) {
		case server.JSAccountResourcesExceededErr, server.JSInsufficientResourcesErr, server.JSStorageResourcesExceededErr:
			return fmt.Errorf("the board has no room for the copy: %s", err.Error())
		}
		if !errors.As(err, new(outage)) {
			return err
		}
		if time.Since(logged) > fillSilence {
			f.log.Info("waiting to fill the store", "cause", err)
			logged = time.Now()
		}
		select {
		case <-time.After(fillPause):
		case <-ctx.Done():
			return fmt.Errorf("%s (%w)", err.Error(), ctx.Err())
		}
	}
}

func (f *filler) call(ctx context.Context, subject string, body, result any) (err error) {
	var data []byte
	if body != nil {
		if data, err = json.Marshal(body); err != nil {
			return err
		}
	}
	return await(ctx, func(ctx context.Context) (*nats.Msg, error) { return f.conn.RequestWithContext(ctx, subject, data) }, result)
}

// await decodes an answer of the JetStream API. An error in it is an outage.
func await(ctx context.Context, receive func(context.Context) (*nats.Msg, error), result any) error {
	ctx, cancel := context.WithTimeout(ctx, fillPatience)
	defer cancel()
	m, err := receive(ctx)
	if errors.Is(err, nats.ErrConnectionClosed) {
		return err
	} else if err != nil {
		return outagef("the stream is not served, as when a cluster lacks a node or a disk is full: %s", err.Error())
	}
	var failure struct{ Error *server.ApiError }
	if err := json.Unmarshal(m.Data, &failure); err != nil {
		return outage{err}
	} else if failure.Error != nil {
		return outage{failure.Error}
	}
	return json.Unmarshal(m.Data, result)
}
