package board

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/nats-io/nats.go"
)

// oldestServer is the first nats-server that can leave out a publisher's
// headers when it returns a message, and that does not deadlock under our reads.
const oldestServer = "2.12.3"

var errOddNonce = errors.New("the board asked us to sign something that is no login nonce")

// A connection is never resumed. Each new one may lead to another store, so it
// must be checked before anything is read from it or written to it.
type connection struct {
	*nats.Conn
	alive     context.Context // its cause says why the connection ended
	hangUp    context.CancelCauseFunc
	checked   atomic.Bool
	clustered bool

	listening atomic.Bool   // for a notice
	noticed   chan struct{} // holds a token once one has come
}

// connect returns the live connection, or tries each address once for a new one.
func (c *Client) connect(ctx context.Context) (*connection, error) {
	select {
	case c.dialing <- struct{}{}:
		defer func() { <-c.dialing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if c.conn != nil && c.conn.alive.Err() == nil {
		return c.conn, nil
	}
	var failure error
	for range c.urls {
		address := c.urls[c.nextURL]
		c.nextURL = (c.nextURL + 1) % len(c.urls)
		conn, err := c.dial(ctx, address)
		if err == nil {
			c.mu.Lock()
			c.conn = conn
			c.mu.Unlock()
			return conn, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		// A lasting failure of one node is not hidden by the outage of another.
		if failure == nil || errors.As(failure, new(outage)) {
			failure = err
		}
	}
	return nil, failure
}

func (c *Client) dial(ctx context.Context, address string) (*connection, error) {
	u, err := url.Parse(address)
	if err != nil {
		return nil, err
	}
	target, options := address, c.login
	if isWebSocket(u) {
		target = "nats://" + u.Host // which the dialer ignores
	} else if c.tls != nil {
		options = append(slices.Clone(options), nats.Secure(c.tls))
	}
	conn := &connection{noticed: make(chan struct{}, 1)}
	conn.alive, conn.hangUp = context.WithCancelCause(c.open)
	defer context.AfterFunc(ctx, func() { conn.hangUp(outage{errNoAnswer}) })()
	conn.Conn, err = nats.Connect(target, slices.Concat(options, []nats.Option{
		nats.NoReconnect(),
		nats.SetCustomDialer(dialer{c, conn, u}),
		nats.SkipHostLookup(),
		nats.Timeout(dialTimeout),
		// On a slow link, pings and writes queue behind data for any length of
		// time. So neither ends the connection: the socket does, when it is silent.
		nats.PingInterval(c.silence / 3),
		nats.MaxPingsOutstanding(math.MaxInt),
		nats.FlusherTimeout(0),
		nats.ClosedHandler(func(*nats.Conn) { conn.hangUp(outagef("lost the connection to %s", address)) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				conn.hangUp(fmt.Errorf("%w a right that the manifest gives: %s", ErrDenied, printable(err.Error())))
			}
		}),
	})...)
	if err != nil {
		err = c.explain(address, err)
	} else {
		context.AfterFunc(conn.alive, conn.Close)
		err = c.greet(conn, address)
	}
	if err != nil {
		conn.hangUp(err)
		return nil, err
	}
	return conn, nil
}

// greet makes sure that this is the right board.
func (c *Client) greet(conn *connection, address string) error {
	version, name := conn.ConnectedServerVersion(), conn.ConnectedServerName()
	conn.clustered = conn.ConnectedClusterName() != ""
	switch want := boardName(c.manifest); {
	case !conn.IsConnected(): // the answers above may then be empty
		return outagef("lost the connection to %s", address)
	case slices.Compare(versionNumbers(version), versionNumbers(oldestServer)) < 0:
		return fmt.Errorf("nats-server %s at %s is too old: the board needs %s or later", printable(version), address, oldestServer)
	case !strings.HasPrefix(name, want):
		return fmt.Errorf("%w this manifest: %s is not the board of mixnet %s (it is named %s, not %s)",
			ErrDenied, address, c.manifest.Fingerprint(), printable(name), want)
	}
	return nil
}

func versionNumbers(version string) []int {
	n := make([]int, 3)
	_, _ = fmt.Sscanf(version, "%d.%d.%d", &n[0], &n[1], &n[2]) // what cannot be read counts as 0
	return n
}

// explain tells a failure to connect that will last from an outage.
func (c *Client) explain(address string, err error) error {
	var op *net.OpError
	alert := errors.As(err, &op) && op.Op == "remote error"
	switch {
	case errors.Is(err, errOddNonce), errors.Is(err, nats.ErrNkeysNotSupported):
		return fmt.Errorf("%w an ordinary login at %s: %w", ErrDenied, address, err)
	case errors.Is(err, nats.ErrAuthorization) && c.party == "":
		return fmt.Errorf("%w a reader without a login at %s", ErrDenied, address)
	case errors.Is(err, nats.ErrAuthorization):
		return fmt.Errorf("%w the login of %s at %s: its manifest has no party with this key", ErrDenied, c.party, address)
	case alert, errors.Is(err, nats.ErrSecureConnWanted), errors.Is(err, http.ErrSchemeMismatch),
		errors.As(err, new(*tls.CertificateVerificationError)), errors.As(err, new(tls.RecordHeaderError)):
		return fmt.Errorf("tls with the board at %s failed: %w", address, err)
	case errors.Is(err, nats.ErrNoInfoReceived):
		return fmt.Errorf("%s is no nats server", address)
	case errors.Is(err, nats.ErrNoServers):
		return outagef("nothing listens at %s", address)
	}
	return outagef("%s: %s", address, printable(err.Error()))
}
