package board

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tracemix/tmix/internal/testcert"
)

func TestWebSockets(t *testing.T) {
	t.Parallel()
	certs := must(testcert.New(t.TempDir()))
	for scheme, o := range map[string]ServerOptions{"ws://": {}, "wss://": {CertFile: certs.Cert, KeyFile: certs.Key}} {
		o.WebSocket = "127.0.0.1:0"
		s := start(t, o)
		as := func(party, url string) ClientOptions {
			options := ClientOptions{URLs: []string{url}, Signer: signer(party)}
			if o.CertFile != "" {
				options.TLS = certs.Client()
			}
			return options
		}
		if !strings.HasPrefix(s.WebSocketURL(), scheme) {
			t.Fatalf("the address is %s", s.WebSocketURL())
		}
		want := appendAll(t, dialWith(t, as("ann", s.WebSocketURL()+"/some/path")), post("ann", 1, readAhead))
		for _, options := range []ClientOptions{as("bob", s.URL()), as("bob", s.WebSocketURL()), as("court", s.WebSocketURL()), as("", s.WebSocketURL())} {
			wantLog(t, dialWith(t, options), want)
		}
		_, err := Dial(soon(t), mixnet, as("eve", s.WebSocketURL()))
		wantError(t, err, ErrDenied, "login of eve")
		if o.CertFile == "" {
			dialRaw(t, "", s.WebSocketURL()).denied(t, "post.ann.1")
			_, err = Dial(soon(t), mixnet, ClientOptions{URLs: []string{s.WebSocketURL()}, TLS: certs.Client()})
			wantError(t, err, nil, "tls with the board at ws://")
		} else {
			_, err = Dial(soon(t), mixnet, ClientOptions{URLs: []string{s.WebSocketURL()}})
			wantError(t, err, nil, "tls with the board at wss://")
		}
	}
	_, err := Config(mixnet, ServerOptions{Store: "store", Listen: "localhost:4222", WebSocket: "board.example:80"})
	wantError(t, err, nil, `websocket: address "board.example:80" is beyond loopback`)
}

func TestAWebSocketGoesThroughAProxy(t *testing.T) {
	t.Parallel()
	certs := must(testcert.New(t.TempDir()))
	s := start(t, ServerOptions{WebSocket: "127.0.0.1:0", CertFile: certs.Cert, KeyFile: certs.Key})
	target := strings.TrimPrefix(s.WebSocketURL(), "wss://")
	var tunnels atomic.Int32
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect || r.Host != target || r.Header.Get("Proxy-Authorization") != "Basic YW5uOnNlc2FtZQ==" {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		tunnels.Add(1)
		board := must(net.Dial("tcp", target))
		defer board.Close()
		client, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(client, board); client.Close() }()
		_, _ = io.Copy(board, client)
	}))
	defer proxy.Close()
	book, logger := newLogbook()
	through := func(address, password string) *Client {
		c := clientFor(mixnet, ClientOptions{URLs: []string{address}, Signer: signer("ann"), TLS: certs.Client(), Logger: logger})
		t.Cleanup(func() { c.Close() })
		c.proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: proxy.Listener.Addr().String(), User: url.UserPassword("ann", password)})
		return c
	}
	wantLog(t, through(s.URL(), "sesame"), appendAll(t, through(s.WebSocketURL(), "sesame"), post("ann", 1, 10)))
	if tunnels.Load() != 1 {
		t.Errorf("%d tunnels were opened, for one WebSocket", tunnels.Load())
	}

	ctx, cancel := context.WithCancel(t.Context())
	refused := make(chan error)
	go func() { refused <- through(s.WebSocketURL(), "barley").Refresh(ctx) }()
	book.await(t, "Proxy Authentication Required")
	cancel()
	wantError(t, <-refused, ErrUnreachable, "Proxy Authentication Required")
	if strings.Contains(book.String(), "barley") {
		t.Errorf("the log has the password:\n%s", book)
	}
}
