package board

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// ClientOptions says how to reach a board.
type ClientOptions struct {
	// URLs has nats://HOST:PORT for each node; tls:// insists on TLS. A ws:// or
	// wss:// address is a WebSocket, which heeds HTTP_PROXY and HTTPS_PROXY.
	URLs []string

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
	tls      *tls.Config
	proxy    func(*http.Request) (*url.URL, error) // for WebSockets
	silence  time.Duration                         // after which a connection counts as lost
	party    string                                // empty for an anonymous reader
	trustee  bool                                  // see isTrustee

	open  context.Context // ends with Close
	close context.CancelFunc

	dialing chan struct{} // a lock on dialing and nextURL that can be waited for with a context
	conn    *connection   // set under both locks
	nextURL int

	mu      sync.Mutex
	seen    knowledge
	stalled int  // calls that are waiting out an outage
	full    int  // those of them that wait for room
	logged  bool // an outage has been logged, and its end has not

	reader
	yielded atomic.Uint64 // the sequence of reader.last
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
	c := clientFor(m, o)
	if err := c.Refresh(ctx); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func clientFor(m *wire.Manifest, o ClientOptions) *Client {
	c := newClient(m, o.URLs, nil, orSilent(o.Logger))
	c.tls = o.TLS
	if o.Signer != nil {
		identity := o.Signer.Identity()
		c.party, c.trustee = identity.Name, isTrustee(m, identity.Name)
		c.login = append(c.login, nats.Nkey(loginName(identity), func(nonce []byte) ([]byte, error) {
			signature, err := o.Signer.SignLogin(nonce)
			if err != nil {
				return nil, fmt.Errorf("%w: %w", errOddNonce, err)
			}
			return signature, nil
		}))
	}
	return c
}

func newClient(m *wire.Manifest, urls []string, login []nats.Option, log hclog.Logger) *Client {
	c := &Client{
		manifest: m, urls: append([]string(nil), urls...), login: login, log: log, api: importedAPI, silence: maxSilence, proxy: http.ProxyFromEnvironment,
		dialing: make(chan struct{}, 1),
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
		if err != nil || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) || u.Hostname() == "" || strings.Contains(address, ",") {
			return fmt.Errorf("board address %q is not nats://HOST:PORT or tls://HOST:PORT, nor a ws:// or wss:// address", address)
		}
	}
	return nil
}
