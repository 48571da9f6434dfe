package agent_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A liveBoard is the real server, on a store that can be copied while it is down.
type liveBoard struct {
	*board.Server
	net *mixtest.Net
}

func startBoard(n *mixtest.Net, store string) liveBoard {
	server := testkit.Must(board.Start(n.T.Context(), n.Manifest, board.ServerOptions{Store: store, Listen: "127.0.0.1:0"}))
	return liveBoard{server, n}
}

// as joins, acts and leaves, as one command would.
func (b liveBoard) as(name string, role wire.Role, act func(*agent.Agent) error) error {
	ctx, config := b.net.T.Context(), b.net.Config(name)
	client, err := board.Dial(ctx, config.Manifest, board.ClientOptions{URLs: []string{b.URL()}, Signer: config.Home.Signer()})
	if err != nil {
		return err
	}
	defer client.Close()
	a, err := agent.Join(ctx, config, client, role)
	if err != nil {
		return err
	}
	return errors.Join(act(a), a.Leave())
}

// whileServing runs both servers beside do.
func (b liveBoard) whileServing(do func(context.Context) error) {
	serving, stop := context.WithCancel(b.net.T.Context())
	servers, ctx := errgroup.WithContext(serving)
	for _, name := range []string{"ann", "bob"} {
		servers.Go(func() error { return b.as(name, wire.Server, func(a *agent.Agent) error { return a.Serve(ctx) }) })
	}
	err := do(ctx)
	stop()
	wantError(b.net.T, servers.Wait(), context.Canceled, "")
	check(b.net.T, err)
}

// This is TestNoSecondMixWithoutOneRow, with the real server's store.
func TestNoSecondMixOnARestoredStore(t *testing.T) {
	n, rows := mixtest.New(t), mixtest.Ballots(3)
	store, oldStore := filepath.Join(t.TempDir(), "store"), filepath.Join(t.TempDir(), "store")
	b := startBoard(n, store)
	defer func() { b.Close() }()
	submit := func(ctx context.Context, rows []protocols.Row) error {
		return b.as("north", wire.Submitter, func(a *agent.Agent) error { return errOf(a.Submit(ctx, rows, false)) })
	}
	closeIntake := func(ctx context.Context) {
		check(t, b.as("north", wire.Submitter, func(a *agent.Agent) error { return a.SignOff(ctx) }))
		check(t, b.as("org", wire.Organiser, func(a *agent.Agent) error { return a.CloseIntake(ctx, false) }))
	}

	b.whileServing(func(ctx context.Context) error { return submit(ctx, rows[:2]) })
	check(t, b.Close())
	check(t, os.CopyFS(oldStore, os.DirFS(store)))
	backup := n.Copy(t)

	b = startBoard(n, store)
	check(t, submit(t.Context(), rows[2:]))
	closeIntake(t.Context())
	b.whileServing(func(ctx context.Context) error {
		return b.as("court", wire.Querier, func(a *agent.Agent) error { return a.Await(ctx, protocols.Mix) })
	})
	check(t, b.Close())

	b = startBoard(n, oldStore)
	n.Restore(backup, "org", "north")
	closeIntake(t.Context())
	for _, name := range []string{"ann", "bob"} {
		wantError(t, b.as(name, wire.Server, func(*agent.Agent) error { return nil }), agent.ErrHistory, "rolled back")
	}
	check(t, b.as("press", wire.Querier, func(a *agent.Agent) error {
		wantEqual(t, "the second list", a.Machine().Report().Accepted, 2)
		wantEqual(t, "the second mix", a.Machine().Status(protocols.Mix).String(), "waiting for ann, bob (mix, step complain)")
		return nil
	}))
}
