package board

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// mixnet and otherMixnet have the same parties: the organiser org, the servers
// ann and bob, the submitter booth and the querier court.
var mixnet, otherMixnet = newManifest(), newManifest()

func newManifest() *wire.Manifest {
	id := func(name string) wire.Identity { return signer(name).Identity() }
	return must(wire.NewManifest(wire.Terms{
		Organiser: id("org"), Servers: []wire.Identity{id("ann"), id("bob")},
		Submitters: []wire.Identity{id("booth")}, Queriers: []wire.Identity{id("court")},
		Modulus: bytes.Repeat([]byte{0xff}, 256), Record: []string{"vote"}, RecordBytes: 8, MinRows: 2, MaxRows: 100,
		Policy: wire.Policy{MinCrowd: 2, MinCrowdAsked: 2},
	}, signer("org")))
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantError requires an error that is target, unless that is nil, and that says text.
func wantError(t testing.TB, err, target error, text string) {
	t.Helper()
	if err == nil || (target != nil && !errors.Is(err, target)) || !strings.Contains(err.Error(), text) {
		t.Fatalf("got error %v, want %v saying %q", err, target, text)
	}
}

// signer returns the same keys for the same name, and nil for no name.
func signer(name string) *wire.Signer {
	if name == "" {
		return nil
	}
	return must(wire.NewSigner(name, sha256.Sum256([]byte(name))))
}

func post(author string, counter uint64, size int) *wire.Sealed {
	body := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(counter)}).Read(body)
	slot := wire.Slot{Author: author, Instance: "mix", Step: "shuffle", Counter: counter}
	return must(signer(author).Seal(mixnet, wire.Draft{Slot: slot, Basis: mixnet.ID(), Body: body}))
}

// soon turns a test that would hang into one that fails.
func soon(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// start runs a board, by default in a new store and on a free loopback port.
func start(t testing.TB, o ServerOptions) *Server {
	t.Helper()
	if o.Store == "" {
		o.Store = t.TempDir()
	}
	if o.Listen == "" {
		o.Listen = "127.0.0.1:0"
	}
	s, err := Start(soon(t), mixnet, o)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

// replace stops a board and starts one on the same port with the given store.
func replace(t testing.TB, s *Server, o ServerOptions) *Server {
	t.Helper()
	check(t, s.Close())
	o.Listen = strings.TrimPrefix(s.URL(), "nats://")
	return start(t, o)
}

func dial(t testing.TB, party string, urls ...string) *Client {
	t.Helper()
	return dialWith(t, ClientOptions{URLs: urls, Signer: signer(party)})
}

func dialWith(t testing.TB, o ClientOptions) *Client {
	t.Helper()
	c, err := Dial(soon(t), mixnet, o)
	check(t, err)
	t.Cleanup(func() { c.Close() })
	return c
}

// appendAll posts, and returns the messages that the board should now have gained.
func appendAll(t testing.TB, log Log, posts ...*wire.Sealed) (messages [][]byte) {
	t.Helper()
	for _, p := range posts {
		check(t, log.Append(soon(t), p))
		messages = append(messages, p.Messages()...)
	}
	return messages
}

func drain(ctx context.Context, src Source) (messages [][]byte, err error) {
	for {
		message, err := src.Next(ctx)
		if errors.Is(err, io.EOF) {
			return messages, nil
		}
		if err != nil {
			return messages, err
		}
		messages = append(messages, message)
	}
}

// wantLog requires that src yields exactly these messages before io.EOF.
func wantLog(t testing.TB, src Source, want [][]byte) {
	t.Helper()
	got, err := drain(soon(t), src)
	check(t, err)
	if !slices.EqualFunc(got, want, bytes.Equal) {
		t.Fatalf("read %d messages that are not the %d expected", len(got), len(want))
	}
}

// A rawClient speaks plain NATS, to do what a Client never would.
type rawClient struct {
	*nats.Conn
	complaints chan error
}

func dialRaw(t testing.TB, party, url string) rawClient {
	t.Helper()
	conn, err := tryRaw(party, url)
	check(t, err)
	t.Cleanup(conn.Close)
	return conn
}

func tryRaw(party, url string) (c rawClient, err error) {
	c.complaints = make(chan error, 100)
	options := []nats.Option{nats.NoReconnect(), nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		select {
		case c.complaints <- err:
		default:
		}
	})}
	if s := signer(party); s != nil {
		options = append(options, nats.Nkey(loginName(s.Identity()), s.SignLogin))
	}
	c.Conn, err = nats.Connect(url, options...)
	return c, err
}

// ask returns the body of the first answer.
func (c rawClient) ask(t testing.TB, subject string, header nats.Header, body string) string {
	t.Helper()
	inbox := must(c.SubscribeSync(nats.NewInbox()))
	defer func() { _ = inbox.Unsubscribe() }()
	check(t, c.PublishMsg(&nats.Msg{Subject: subject, Reply: inbox.Subject, Header: header, Data: []byte(body)}))
	answer, err := inbox.NextMsgWithContext(soon(t))
	check(t, err)
	return string(answer.Data)
}

func (c rawClient) store(t testing.TB, subject string, header nats.Header, body string) []byte {
	t.Helper()
	if ack := c.ask(t, subject, header, body); !strings.Contains(ack, `"seq"`) || strings.Contains(ack, "error") {
		t.Fatalf("%s was not stored: %s", subject, ack)
	}
	return []byte(body)
}

func listen(t testing.TB) net.Listener {
	l := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { l.Close() })
	return l
}

// A logbook keeps a log, and lets a test wait for a line.
type logbook struct {
	mu      sync.Mutex
	text    strings.Builder
	written chan struct{}
}

func newLogbook() (*logbook, hclog.Logger) {
	b := &logbook{written: make(chan struct{}, 1)}
	return b, hclog.New(&hclog.LoggerOptions{Output: b})
}

func (b *logbook) Write(line []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	select {
	case b.written <- struct{}{}:
	default:
	}
	return b.text.Write(line)
}

func (b *logbook) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func (b *logbook) await(t testing.TB, text string) {
	t.Helper()
	for deadline := soon(t); !strings.Contains(b.String(), text); {
		select {
		case <-b.written:
		case <-deadline.Done():
			t.Fatalf("the log never said %q:\n%s", text, b)
		}
	}
}
