package board

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/wire"
)

// An engine is one run of nats-server, with the clients that the host has in it.
type engine struct {
	nats    *server.Server
	log     *serverLog
	address string // HOST:PORT for clients

	// The host is this process as a client, from inside the stream's account.
	// It creates the stream, enforces the quotas and stops floods.
	host      *Client
	hostLogin []nats.Option
	stopHost  context.CancelFunc
	hosting   sync.WaitGroup
	refuser   *refuser
}

// newEngine checks the options, and starts nothing yet.
func newEngine(m *wire.Manifest, o ServerOptions) (*engine, error) {
	text, err := config(m, o)
	if err != nil {
		return nil, err
	}
	options := &server.Options{NoSigs: true}
	if err := options.ProcessConfigString(text); err != nil {
		return nil, fmt.Errorf("setting up the board: %s", strings.TrimSpace(err.Error()))
	}
	// The one addition to the stock text: a user whom no socket can reach.
	host := &server.User{
		Username: "host", Password: rand.Text(), Account: server.NewAccount(streamAccount),
		AllowedConnectionTypes: map[string]struct{}{"IN_PROCESS": {}},
	}
	options.Users = append(options.Users, host)
	e := &engine{log: newServerLog(orSilent(o.Logger)), address: options.Host}
	if e.nats, err = server.NewServer(options); err != nil {
		return nil, fmt.Errorf("setting up the board: %w", err)
	}
	e.hostLogin = []nats.Option{nats.InProcessServer(e.nats), nats.UserInfo(host.Username, host.Password)}
	e.nats.SetLogger(e.log, false, false)
	return e, nil
}

func (e *engine) listen(ctx context.Context) error {
	e.nats.Start()
	for !e.nats.ReadyForConnections(25 * time.Millisecond) {
		select {
		case err := <-e.log.fatal:
			return err
		case <-ctx.Done():
			return ctx.Err()
		default:
		}
	}
	_, port, err := net.SplitHostPort(e.nats.Addr().String())
	e.address = net.JoinHostPort(e.address, port)
	return err
}

// start listens, and then watches over the stream until stop.
func (e *engine) start(ctx context.Context, m *wire.Manifest, o ServerOptions) error {
	if err := e.listen(ctx); err != nil {
		return err
	}
	account, err := e.nats.LookupAccount(streamAccount)
	if err != nil {
		return err
	}
	// A flood may overflow this connection, which then drops messages or starts again.
	conn, err := nats.Connect(e.address, slices.Concat(e.hostLogin, []nats.Option{
		nats.MaxReconnects(-1), nats.ReconnectWait(firstPause), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	})...)
	if err != nil {
		return err
	}
	e.refuser = &refuser{conn: conn, account: account, current: map[string]*nats.Subscription{}}
	e.host = newClient(m, []string{"nats://" + e.address}, e.hostLogin, e.log.Logger)
	e.host.api, e.host.trustee = nativeAPI, true
	var hosting context.Context
	hosting, e.stopHost = context.WithCancel(context.WithoutCancel(ctx))
	adoptStream := func(ctx context.Context) error {
		if err := e.host.Refresh(ctx); err != nil {
			return err
		}
		return labelStore(o.Store, m)
	}
	if o.Cluster == nil {
		if err := adoptStream(ctx); err != nil {
			return err
		}
	}
	e.hosting.Go(func() {
		err := adoptStream(hosting)
		if err == nil {
			duties, ctx := errgroup.WithContext(hosting)
			duties.Go(func() error { return e.enforceQuotas(ctx, o.Quota) })
			duties.Go(func() error { return e.suspendFlooders(ctx) })
			err = duties.Wait()
		}
		if err != nil && hosting.Err() == nil {
			e.log.Error("this node can no longer watch over its stream", "error", err)
		}
		e.host.Close()
	})
	return nil
}

// stop may be repeated, and may follow a start that failed.
func (e *engine) stop() {
	if e.host != nil {
		e.stopHost()
		e.hosting.Wait()
		e.host.Close()
	}
	if e.refuser != nil {
		e.refuser.conn.Close()
	}
	e.nats.Shutdown()
	e.nats.WaitForShutdown()
}
