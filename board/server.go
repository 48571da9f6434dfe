package board

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/gofrs/flock"

	"github.com/tracemix/tmix/wire"
)

// A Server is a board, or one node of it, running in this process.
type Server struct {
	url, webSocketURL string
	store             *flock.Flock

	stopKeeping context.CancelFunc
	keeping     sync.WaitGroup

	mu        sync.Mutex
	*engine         // replaced after each failure of the disk
	diskFault error // until then
}

// Start runs a mixnet's board until Close; ctx bounds only the start. A board
// on its own is ready when Start returns. A node of a cluster is only
// listening: clients wait until it has found the others.
//
// If its disk fills, it stores nothing more until there is room, and then goes
// on by itself.
func Start(ctx context.Context, m *wire.Manifest, o ServerOptions) (*Server, error) {
	s, err := newServer(m, o)
	if err != nil {
		return nil, err
	}
	if err := refuseHalfFull(o.Store); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	if err := s.start(ctx, m, o); err != nil {
		return nil, errors.Join(fmt.Errorf("starting the board: %w", err), s.Close())
	}
	// A later engine must take the same ports.
	o.Listen, s.url = s.address, "nats://"+s.address
	if o.CertFile != "" {
		s.url = "tls://" + s.address
	}
	if o.WebSocket != "" {
		s.webSocketURL = s.nats.WebsocketURL()
		_, o.WebSocket, _ = strings.Cut(s.webSocketURL, "://")
	}
	ctx, s.stopKeeping = context.WithCancel(context.WithoutCancel(ctx))
	s.keeping.Go(func() { s.outlastFullDisks(ctx, m, o) })
	return s, nil
}

// newServer claims the store, and starts nothing yet.
func newServer(m *wire.Manifest, o ServerOptions) (s *Server, err error) {
	s = &Server{stopKeeping: func() {}}
	if s.engine, err = newEngine(m, o); err != nil {
		return nil, err
	}
	if s.store, err = claimStore(o.Store, m); err != nil {
		s.stop()
		return nil, fmt.Errorf("store %s: %w", o.Store, err)
	}
	return s, nil
}

// URL returns the address for clients, with the port that is in use.
func (s *Server) URL() string { return s.url }

// WebSocketURL is the same for [ServerOptions.WebSocket], or else empty.
func (s *Server) WebSocketURL() string { return s.webSocketURL }

// Ready returns nil if this node can store posts, and otherwise says why not. A
// node of a cluster must also be in touch with a leader, and have all its log.
func (s *Server) Ready() error {
	s.mu.Lock()
	current, fault := s.engine, s.diskFault
	s.mu.Unlock()
	if fault != nil {
		return fault
	}
	if health := current.nats.Healthz(nil); health.Error != "" {
		return errors.New(health.Error)
	}
	return nil
}

// Close stops the board and releases its store.
func (s *Server) Close() error {
	s.stopKeeping()
	s.keeping.Wait()
	s.stop()
	return s.store.Unlock()
}
