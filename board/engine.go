package board

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// The codes of the host's refusals. No error of JetStream's has them.
const (
	codeOverQuota = 1
	codeDiskFull  = 2
)

// An engine is one run of nats-server, with the clients that the host has in it.
type engine struct {
	nats    *server.Server
	log     *serverLog
	address string // HOST:PORT for clients

	// The host is this process as a client, from inside the stream's account.
	// It creates the stream and enforces the quotas.
	host      *Client
	hostLogin []nats.Option
	stopHost  context.CancelFunc
	hosting   sync.WaitGroup
	refuser   *nats.Conn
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
func (e *engine) start(ctx context.Context, m *wire.Manifest, o ServerOptions) (err error) {
	if err := e.listen(ctx); err != nil {
		return err
	}
	if e.refuser, err = nats.Connect(e.address, e.hostLogin...); err != nil {
		return err
	}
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
			err = e.enforceQuotas(hosting, o.Quota)
		}
		if err != nil && hosting.Err() == nil {
			e.log.Error("this node can no longer watch over its stream", "error", err)
		}
		e.host.Close()
	})
	return nil
}

// refuse answers, in the stream's place, whatever this node's clients send to
// some subjects from now on.
func (e *engine) refuse(subjects string, code uint16, reason string) error {
	account, err := e.nats.LookupAccount(streamAccount)
	if err != nil {
		return err
	}
	refusal, err := json.Marshal(server.ApiResponse{Error: &server.ApiError{Code: 400, ErrCode: code, Description: reason}})
	if err != nil {
		return err
	}
	aside := "refused." + rand.Text() + ".>"
	// A lost answer is a time-out to the sender, who then asks again.
	if _, err := e.refuser.Subscribe(aside, func(m *nats.Msg) { _ = m.Respond(refusal) }); err != nil {
		return err
	}
	if err := e.refuser.FlushTimeout(lastPatience); err != nil {
		return err
	}
	return account.AddMapping(subjects, aside)
}

// stop may be repeated, and may follow a start that failed.
func (e *engine) stop() {
	if e.host != nil {
		e.stopHost()
		e.hosting.Wait()
		e.host.Close()
	}
	if e.refuser != nil {
		e.refuser.Close()
	}
	e.nats.Shutdown()
	e.nats.WaitForShutdown()
}
