package serving

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

func TestMetricsFollowTheBoardWhileTheServerDoesNotRead(t *testing.T) {
	n := mixtest.New(t)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	host := testkit.Must(board.Start(ctx, n.Manifest, board.ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0"}))
	defer host.Close()
	dial := func(name string) *board.Link {
		link := board.NewLink(n.Manifest, board.ClientOptions{URLs: []string{host.URL()}, Signer: n.Home(name).Signer()})
		t.Cleanup(func() { link.Close() })
		return link
	}
	post := func(counter uint64) {
		slot := wire.Slot{Author: "press", Instance: "mix", Step: "shuffle", Counter: counter}
		mixtest.Check(t, dial("press").Append(ctx, n.Sign(wire.Draft{Slot: slot, Basis: n.Manifest.ID()})))
	}
	began := time.Now()
	post(1)
	posted := time.Now()
	time.Sleep(5 * time.Millisecond) // so that the time of reading is another

	x := newMetrics(n.Manifest, "ann", "test", dial("ann"))
	await := func(name string, holds func(float64) bool) (value float64) {
		t.Helper()
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			for _, family := range testkit.Must(x.registry.Gather()) {
				if value = family.GetMetric()[0].GetGauge().GetValue(); family.GetName() == name && holds(value) {
					return value
				}
			}
		}
		t.Fatalf("%s never had the value expected", name)
		return 0
	}
	go x.watch(ctx)
	reader := testkit.Must(agent.Follow(agent.Config{Manifest: n.Manifest, Observe: x.observe}, x.link, ""))
	mixtest.Check(t, reader.CatchUp(ctx))
	stamp := time.UnixMilli(int64(1000*await("tmix_last_post_timestamp_seconds", func(v float64) bool { return v > 0 }) + 0.5))
	if stamp.Before(began.Truncate(time.Millisecond)) || stamp.After(posted) {
		t.Errorf("a post made from %s to %s is dated %s", began, posted, stamp)
	}

	post(2)
	await("tmix_unread_messages", func(v float64) bool { return v == 1 })
	if err := x.ready(); err == nil || !strings.Contains(err.Error(), "unread messages: 1") {
		t.Errorf("before it has joined, its readiness is %v", err)
	}
	x.joined.Store(true)
	mixtest.Check(t, x.ready())
	mixtest.Check(t, host.Close())
	await("tmix_board_reachable", func(v float64) bool { return v == 0 })
	mixtest.WantError(t, x.ready(), board.ErrUnreachable, "")
}
