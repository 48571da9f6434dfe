package agent_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// An outrun log gains a message of junk for each that is read, so its reader
// never sees the end, on however fast a machine.
type outrun struct {
	board.Log
	junk *nats.Conn
}

func (l outrun) Next(ctx context.Context) ([]byte, error) {
	if _, err := l.junk.RequestWithContext(ctx, "post.press."+nats.NewInbox(), []byte{0}); err != nil {
		return nil, err
	}
	return l.Log.Next(ctx)
}

func TestNoRateOfJunkStopsADueStep(t *testing.T) {
	n := mixtest.New(t)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	host := testkit.Must(board.Start(ctx, n.Manifest, board.ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0"}))
	defer host.Close()
	dial := func(signer *wire.Signer) board.Log {
		client := testkit.Must(board.Dial(ctx, n.Manifest, board.ClientOptions{URLs: []string{host.URL()}, Signer: signer}))
		t.Cleanup(func() { client.Close() })
		return client
	}
	press := n.Home("press").Signer()
	key := press.Identity().LoginKey
	junk := testkit.Must(nats.Connect(host.URL(), nats.UseOldRequestStyle(), nats.Nkey(string(testkit.Must(nkeys.Encode(nkeys.PrefixByteUser, key[:]))), press.SignLogin)))
	defer junk.Close()

	servers, serving := errgroup.WithContext(ctx)
	for name, log := range map[string]board.Log{"ann": outrun{dial(n.Home("ann").Signer()), junk}, "bob": dial(n.Home("bob").Signer())} {
		servers.Go(func() error {
			server, err := agent.Join(serving, n.Config(name), log, wire.Server)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			defer server.Leave() //nolint:errcheck // the home is thrown away
			return server.Serve(serving)
		})
	}
	watcher := testkit.Must(agent.Follow(agent.Config{Manifest: n.Manifest}, dial(nil), ""))
	err := watcher.Await(serving, protocols.Keys)
	cancel()
	wantError(t, servers.Wait(), context.Canceled, "")
	check(t, err)
	if watcher.Machine().Report().Skipped == 0 {
		t.Error("no junk came before the keys, so nothing was tested")
	}
}

func TestRowsThatAFullBoardRefusedAreNotCalledEarlier(t *testing.T) {
	n, rows := mixtest.New(t), mixtest.Ballots(3)
	n.Serve()
	for i, restart := range []bool{true, false} {
		table := rows[i : i+1]
		n.Append = func(*wire.Sealed) error { return board.ErrDenied }
		wantError(t, errOf(testkit.Must(n.Join("north")).Submit(t.Context(), table, false)), board.ErrDenied, "")
		if n.Append = nil; restart {
			n.Stop("north")
		}
		wantEqual(t, "earlier rows at the retry, and at a repeat", []int{n.Submit(table).Earlier, n.Submit(table).Earlier}, []int{0, 1})
	}
}
