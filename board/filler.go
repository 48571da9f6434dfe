package board

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

const (
	// While a stream is filled, its description says so, and it listens on
	// subjects that no party may write.
	fillingNote = ", being filled with "
	fillPrefix  = "fill."

	// junkAuthor is no party's name. A copy does not say who posted junk.
	junkAuthor = "_junk"

	fillBytes, fillMessages = 4 << 20, maxIngestMessages / 2 // in flight at once
)

// A filler copies messages into the stream. Each step first looks at what the
// stream holds, so several fillers may work at once, and any may take over.
type filler struct {
	conn           *nats.Conn
	from           *source
	history        *wire.History
	log            hclog.Logger
	filling, final server.StreamConfig
}

// A placed message knows its sequence and its subject, less the prefix.
type placed struct {
	seq     uint64
	subject string
	data    []byte
}

func newFiller(conn *nats.Conn, m *wire.Manifest, clustered bool, from *source, log hclog.Logger) *filler {
	f := &filler{conn: conn, from: from, log: log, final: streamSettings(m, clustered)}
	f.history = wire.NewHistory(m, func(wire.Slot, int) bool { return false })
	f.filling = f.final
	f.filling.Description += fmt.Sprintf("%s%d messages, checksum %x", fillingNote, from.messages, from.sum[:8])
	f.filling.Subjects, f.filling.RePublish = []string{fillPrefix + ">"}, nil
	f.filling.SubjectTransform = &server.SubjectTransformConfig{Source: fillPrefix + ">", Destination: postPrefix + ">"}
	return f
}

func beingFilled(got, final server.StreamConfig) bool {
	return strings.HasPrefix(got.Description, final.Description+fillingNote)
}

func (f *filler) run(ctx context.Context) error {
	again, err := openSource(f.from.path)
	if err != nil {
		return err
	}
	defer again.Close()
	for again.messages < f.from.messages {
		var batch []placed
		for size := 0; size < fillBytes && len(batch) < fillMessages && again.messages < f.from.messages; {
			message, err := again.next(ctx)
			if err != nil {
				return err
			}
			batch, size = append(batch, f.place(again.messages, message)), size+len(message)
		}
		if err := f.persist(ctx, func() error { return f.store(ctx, batch) }); err != nil {
			return err
		}
	}
	if again.sum != f.from.sum {
		return errors.New("it changed while it was being read")
	}
	return f.persist(ctx, func() error {
		info, err := f.claim(ctx)
		if err != nil || info.Config.Description == f.final.Description {
			return err
		}
		return f.call(ctx, updateStream, f.final, &struct{}{})
	})
}

func (f *filler) place(seq int, message []byte) placed {
	subject := fmt.Sprintf("%s.%d", junkAuthor, seq)
	if origin, ok := f.history.Identify(message); ok {
		subject = strings.TrimPrefix(originSubject(origin), postPrefix)
	}
	return placed{uint64(seq), subject, message}
}

// claim returns the stream once it is being filled from our copy, or holds a log.
func (f *filler) claim(ctx context.Context) (*server.StreamInfo, error) {
	for {
		var info server.StreamInfo
		err := f.call(ctx, nativeAPI.info, struct{}{}, &info)
		switch description := info.Config.Description; {
		case errorCode(err) == server.JSStreamNotFoundErr:
			err = f.call(ctx, nativeAPI.create, f.filling, &struct{}{})
		case err != nil:
		case f.final.Replicas > 1 && (info.Cluster == nil || info.Cluster.Leader == ""):
			err = outagef("the cluster has no leader")
		case description == f.filling.Description, description == f.final.Description && info.State.LastSeq > 0:
			return &info, nil
		case description == f.final.Description:
			if f.from.messages == 0 {
				return &info, nil
			}
			err = f.call(ctx, updateStream, f.filling, &struct{}{})
		case f.final.Replicas == 1 && beingFilled(info.Config, f.final): // by a run that never ended
			err = f.call(ctx, deleteStream, nil, &struct{}{})
		default:
			err = fmt.Errorf("the cluster's stream is another (%s): empty the store of every node, and give them all the same copies", printable(description))
		}
		if err != nil {
			return nil, err
		}
	}
}

// store returns nil once the stream holds the batch.
func (f *filler) store(ctx context.Context, batch []placed) error {
	for {
		info, err := f.claim(ctx)
		if err != nil {
			return err
		}
		first := batch[0].seq
		if info.State.LastSeq+1 < first {
			return fmt.Errorf("the board lost messages while it was being filled: it has %d, and had %d", info.State.LastSeq, first-1)
		}
		held := int(min(info.State.LastSeq+1-first, uint64(len(batch))))
		if held > 0 {
			if err := f.compare(ctx, batch[held-1]); err != nil || held == len(batch) {
				return err
			}
		}
		if info.Config.Description == f.final.Description {
			return fmt.Errorf("the board serves a log of %d messages already, and %w", info.State.LastSeq, errHoldsLog)
		}
		if err := f.publish(ctx, batch[held:]); err != nil {
			return err
		}
	}
}

func (f *filler) compare(ctx context.Context, want placed) error {
	var answer server.JSApiMsgGetResponse
	if err := f.call(ctx, nativeAPI.get, server.JSApiMsgGetRequest{Seq: want.seq, NoHeaders: true}, &answer); err != nil {
		return err
	}
	if answer.Message == nil || !bytes.Equal(answer.Message.Data, want.data) {
		return fmt.Errorf("the board has another message %d than the copy, and %w", want.seq, errHoldsLog)
	}
	return nil
}

// publish sends some of the messages, all in flight at once. JetStream may drop
// one and store the next, so each names the sequence that it must follow. Junk
// that leaves no room for that header goes alone, and its subject keeps it from
// being stored twice.
func (f *filler) publish(ctx context.Context, batch []placed) error {
	acks, err := f.conn.SubscribeSync(nats.NewInbox())
	if err != nil {
		return err
	}
	defer acks.Unsubscribe() //nolint:errcheck // fails only if the connection is gone
	sent := 0
	for _, p := range batch {
		m := &nats.Msg{Subject: fillPrefix + p.subject, Reply: acks.Subject, Data: p.data}
		if len(p.data) <= wire.MaxMessage {
			m.Header = nats.Header{server.JSExpectedLastSeq: {strconv.FormatUint(p.seq-1, 10)}}
		} else if sent > 0 {
			break
		}
		if err := f.conn.PublishMsg(m); err != nil {
			return err
		}
		sent++
	}
	for ; sent > 0 && err == nil; sent-- {
		err = await(ctx, acks.NextMsgWithContext, &struct{}{})
	}
	return err
}
