package board

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// ClientOptions says how to reach a board.
type ClientOptions struct {
	URLs   []string     // nats://HOST:PORT of each node; tls://HOST:PORT insists on TLS
	Signer *wire.Signer // the party that logs in; nil only reads
	TLS    *tls.Config  // insists on TLS, with these roots; nil uses the system's if the board asks for TLS
	Logger hclog.Logger // nil logs nothing
}

// A Client is a [Log] on a NATS server or cluster. It reconnects for as long
// as a call's context allows.
type Client struct {
	manifest *wire.Manifest
	urls     []string
	login    []nats.Option
	log      hclog.Logger
	api      api
	party    string // empty for an anonymous reader
	creates  bool   // whether it creates the stream when that is missing

	open  context.Context // ends with Close
	close context.CancelFunc
	grown chan struct{} // holds a token if the board announced a message

	dialing chan struct{} // a lock on conn and nextURL that can be waited for with a context
	conn    *connection
	nextURL int

	mu      sync.Mutex
	seen    knowledge
	waiting bool // an outage has been logged, and its end has not

	// The reader's state, which belongs to the caller of Next and Wait.
	cursor   uint64   // the last sequence fetched
	ahead    [][]byte // fetched, and not yet handed out
	singlyTo uint64   // up to this sequence, batches have failed
}

var _ Log = (*Client)(nil)

// Dial connects to a mixnet's board, and checks that its stream is set up as
// it must be. It waits for a board that is not up yet until ctx ends, and then
// returns ErrUnreachable. What waiting cannot mend is an error at once: a
// refused login or another mixnet's board (ErrDenied), a TLS failure, a server
// that is too old.
func Dial(ctx context.Context, m *wire.Manifest, o ClientOptions) (*Client, error) {
	if err := checkURLs(o.URLs); err != nil {
		return nil, err
	}
	c := newClient(m, o.URLs, nil, orSilent(o.Logger))
	if o.TLS != nil {
		c.login = append(c.login, nats.Secure(o.TLS))
	}
	if o.Signer != nil {
		identity := o.Signer.Identity()
		c.party, c.creates = identity.Name, mayCreate(m, identity.Name)
		c.login = append(c.login, nats.Nkey(loginName(identity), func(nonce []byte) ([]byte, error) {
			signature, err := o.Signer.SignLogin(nonce)
			if err != nil {
				return nil, fmt.Errorf("%w: %w", errOddNonce, err)
			}
			return signature, nil
		}))
	}
	if err := c.refresh(ctx); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func newClient(m *wire.Manifest, urls []string, login []nats.Option, log hclog.Logger) *Client {
	c := &Client{
		manifest: m, urls: append([]string(nil), urls...), login: login, log: log, api: importedAPI,
		grown: make(chan struct{}, 1), dialing: make(chan struct{}, 1),
	}
	c.open, c.close = context.WithCancel(context.Background())
	return c
}

// Close hangs up. Calls in progress, and later ones, fail with net.ErrClosed.
func (c *Client) Close() error {
	c.close()
	return nil
}

func checkURLs(urls []string) error {
	if len(urls) == 0 {
		return errors.New("the board's address is missing")
	}
	for _, address := range urls {
		u, err := url.Parse(address)
		if err == nil && u.User != nil {
			return errors.New("a board's address takes no user or password")
		}
		if err != nil || (u.Scheme != "nats" && u.Scheme != "tls") || u.Hostname() == "" || strings.Contains(address, ",") {
			return fmt.Errorf("board address %q is not nats://HOST:PORT", address)
		}
	}
	return nil
}

// An outage is a failure that may pass. Any other error ends a call.
type outage struct{ error }

func (o outage) Unwrap() error { return o.error }

func outagef(format string, args ...any) error { return outage{fmt.Errorf(format, args...)} }

const (
	// How long an answer may take. It doubles with each time-out, so that a
	// lost request is soon sent again and a slow link still gets through.
	firstPatience, lastPatience = time.Second, 64 * time.Second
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
	for ctx.Err() == nil && c.open.Err() == nil {
		conn, err := c.attempt(ctx, patience, try)
		if err == nil {
			c.logOutage(nil)
			return nil
		}
		if !errors.As(err, new(outage)) {
			if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
				break
			}
			return err
		}
		if c.open.Err() != nil {
			break
		}
		cause = err
		c.logOutage(err)
		if errors.Is(err, errNoAnswer) {
			patience = min(2*patience, lastPatience)
		}
		if conn != nil && len(c.urls) > 1 && time.Since(since) > giveUpOnNode {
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

// logOutage logs the start and the end (nil) of an outage, once each.
func (c *Client) logOutage(cause error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case cause != nil && !c.waiting:
		c.log.Info("waiting for the board", "address", strings.Join(c.urls, ","), "cause", cause)
	case cause == nil && c.waiting:
		c.log.Info("reached the board")
	}
	c.waiting = cause != nil
}
