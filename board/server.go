package board

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// A Server is a board, or one node of it, running in this process.
type Server struct {
	nats    *server.Server
	scheme  string
	address string
	store   *flock.Flock

	// The host is this process as a client, from inside the stream's account.
	// It creates the stream and enforces the quota.
	host      *Client
	hostLogin []nats.Option
	stopHost  context.CancelFunc
	hosting   sync.WaitGroup
}

// Start runs a mixnet's board until Close; ctx bounds only the start. A board
// on its own is ready when Start returns. A node of a cluster is only
// listening: clients wait until it has found the others.
func Start(ctx context.Context, m *wire.Manifest, o ServerOptions) (*Server, error) {
	s, options, err := newServer(m, o)
	if err != nil {
		return nil, err
	}
	if err := refuseHalfFull(o.Store); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	if err = s.listen(ctx, options, orSilent(o.Logger)); err == nil {
		err = s.startHost(ctx, m, o)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("starting the board: %w", err), s.Close())
	}
	return s, nil
}

// newServer claims the store, and starts nothing yet.
func newServer(m *wire.Manifest, o ServerOptions) (*Server, *server.Options, error) {
	text, err := config(m, o)
	if err != nil {
		return nil, nil, err
	}
	options := &server.Options{NoSigs: true}
	if err := options.ProcessConfigString(text); err != nil {
		return nil, nil, fmt.Errorf("setting up the board: %s", strings.TrimSpace(err.Error()))
	}
	s := &Server{}
	if s.store, err = claimStore(o.Store, m); err != nil {
		return nil, nil, fmt.Errorf("store %s: %w", o.Store, err)
	}
	return s, options, nil
}

// URL returns the address for clients, with the port that is in use.
func (s *Server) URL() string { return s.scheme + s.address }

// Close stops the board and releases its store.
func (s *Server) Close() error {
	if s.host != nil {
		s.stopHost()
		s.hosting.Wait()
		s.host.Close()
	}
	if s.nats != nil {
		s.nats.Shutdown()
		s.nats.WaitForShutdown()
	}
	return s.store.Unlock()
}

func (s *Server) listen(ctx context.Context, options *server.Options, logger hclog.Logger) (err error) {
	// The one addition to the stock text: a user whom no socket can reach.
	host := &server.User{
		Username: "host", Password: rand.Text(), Account: server.NewAccount(streamAccount),
		AllowedConnectionTypes: map[string]struct{}{"IN_PROCESS": {}},
	}
	options.Users = append(options.Users, host)
	if s.nats, err = server.NewServer(options); err != nil {
		return err
	}
	s.hostLogin = []nats.Option{nats.InProcessServer(s.nats), nats.UserInfo(host.Username, host.Password)}

	log := serverLog{Logger: logger, fatal: make(chan error, 1)}
	s.nats.SetLogger(log, false, false)
	s.nats.Start()
	for !s.nats.ReadyForConnections(25 * time.Millisecond) {
		select {
		case err := <-log.fatal:
			return err
		case <-ctx.Done():
			return ctx.Err()
		default:
		}
	}
	_, port, err := net.SplitHostPort(s.nats.Addr().String())
	s.scheme, s.address = "nats://", net.JoinHostPort(options.Host, port)
	if options.TLSConfig != nil {
		s.scheme = "tls://"
	}
	return err
}

func (s *Server) startHost(ctx context.Context, m *wire.Manifest, o ServerOptions) error {
	log := orSilent(o.Logger)
	s.host = newClient(m, []string{s.address}, s.hostLogin, log)
	s.host.api, s.host.trustee = nativeAPI, true
	var hosting context.Context
	hosting, s.stopHost = context.WithCancel(context.WithoutCancel(ctx))
	adoptStream := func(ctx context.Context) error {
		if err := s.host.Refresh(ctx); err != nil {
			return err
		}
		return labelStore(o.Store, m)
	}
	if o.Cluster == nil {
		if err := adoptStream(ctx); err != nil {
			return err
		}
	}
	s.hosting.Go(func() {
		err := adoptStream(hosting)
		if err == nil && o.Quota > 0 {
			err = s.enforceQuota(hosting, o.Quota)
		}
		if err != nil && hosting.Err() == nil {
			log.Error("this node can no longer watch over its stream", "error", err)
		}
		s.host.Close()
	})
	return nil
}

// serverLog passes nats-server's log on, and catches what stops it starting.
type serverLog struct {
	hclog.Logger
	fatal chan error
}

func (l serverLog) Noticef(format string, v ...any) { l.Debug(fmt.Sprintf(format, v...)) }
func (l serverLog) Debugf(string, ...any)           {}
func (l serverLog) Tracef(string, ...any)           {}
func (l serverLog) Errorf(format string, v ...any)  { l.Error(fmt.Sprintf(format, v...)) }

func (l serverLog) Warnf(format string, v ...any) {
	// The only password is the host's, which never leaves this process.
	if !strings.HasPrefix(format, "Plaintext passwords") {
		l.Warn(fmt.Sprintf(format, v...))
	}
}

func (l serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(strings.ToLower(format[:1])+format[1:], v...):
	default:
	}
}
