package board

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"

	"github.com/coder/websocket"
)

func isWebSocket(u *url.URL) bool { return u.Scheme == "ws" || u.Scheme == "wss" }

// dialWebSocket returns a stream that lasts until ctx ends. nats.go has a
// WebSocket of its own, but that knows no proxy, and refuses the board's larger
// frames.
func (c *Client) dialWebSocket(ctx context.Context, u url.URL) (net.Conn, error) {
	if c.tls != nil {
		u.Scheme = "wss"
	}
	transport := &http.Transport{Proxy: c.proxy, TLSClientConfig: c.tls.Clone()}
	defer transport.CloseIdleConnections()
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse } // a redirect could drop TLS
	//nolint:bodyclose // the library closes it
	conn, answer, err := websocket.Dial(ctx, u.String(), &websocket.DialOptions{
		HTTPClient: &http.Client{Transport: transport, CheckRedirect: stay, Timeout: 2 * dialTimeout},
	})
	if err != nil && answer != nil {
		return nil, fmt.Errorf("it answered %s, and offers no WebSocket", answer.Status)
	} else if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.CloseNow() }) // fails only if it is closed
	return websocket.NetConn(ctx, conn, websocket.MessageBinary), nil
}
