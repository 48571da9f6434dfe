package board

import (
	"context"
	"net"
	"net/url"
	"time"
)

const (
	dialTimeout = 5 * time.Second

	// maxSilence is how long a connection may carry nothing. It is over twice the
	// board's ping interval, since only its pings arrive while a message goes out.
	maxSilence = 45 * time.Second

	writePiece = 4 << 10
)

// A dialer makes the socket of a connection. The socket closes with the
// connection, even in mid-handshake, and ends the connection by falling silent.
type dialer struct {
	client *Client
	conn   *connection
	url    *url.URL
}

// SkipTLSHandshake tells nats.go that a WebSocket has seen to TLS.
func (d dialer) SkipTLSHandshake() bool { return isWebSocket(d.url) }

func (d dialer) Dial(network, address string) (raw net.Conn, err error) {
	if isWebSocket(d.url) {
		raw, err = d.client.dialWebSocket(d.conn.alive, *d.url)
	} else {
		raw, err = (&net.Dialer{Timeout: dialTimeout}).DialContext(d.conn.alive, network, address)
	}
	if err != nil {
		return nil, err
	}
	s := &socket{Conn: raw, silence: d.client.silence}
	s.watchdog = time.AfterFunc(s.silence, func() { d.conn.hangUp(outagef("%s has been silent for %s", d.url, s.silence)) })
	context.AfterFunc(d.conn.alive, func() { s.watchdog.Stop(); s.Close() })
	return s, nil
}

// A socket holds off its watchdog for as long as bytes move.
type socket struct {
	net.Conn
	silence  time.Duration
	watchdog *time.Timer
}

func (s *socket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	if n > 0 {
		s.watchdog.Reset(s.silence)
	}
	return n, err
}

// Write counts only whole pieces as movement: the kernel would take pings for a
// dead peer for hours.
func (s *socket) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		var n int
		n, err = s.Conn.Write(p[written:min(len(p), written+16*writePiece)])
		if written += n; n >= writePiece {
			s.watchdog.Reset(s.silence)
		}
	}
	return written, err
}
