package board

import (
	"context"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	floodCheck = 500 * time.Millisecond
	suspension = 10 * time.Second
)

// suspendFlooders turns away, for a while, any party that sends this node far more
// than the board stores. All posts wait for the disk in one short queue, where
// such a party would leave no place for the others. An honest one awaits each
// acknowledgement, so it cannot outrun the log.
func (e *engine) suspendFlooders(ctx context.Context) error {
	var mu sync.Mutex
	sent := map[string]uint64{}
	// In a queue group, each node hears only its own clients.
	_, err := e.refuser.conn.QueueSubscribe(postPrefix+">", "hosts", func(m *nats.Msg) {
		party, _, _ := strings.Cut(strings.TrimPrefix(m.Subject, postPrefix), ".")
		mu.Lock()
		defer mu.Unlock()
		sent[party]++
	})
	// The log is measured from before each period until after it, so too generously.
	for before := uint64(0); err == nil; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(floodCheck):
		}
		next := e.host.known().head.seq
		mu.Lock()
		period := sent
		sent = map[string]uint64{}
		mu.Unlock()
		if len(period) > 0 {
			err = e.host.Refresh(ctx)
		}
		stored := e.host.known().head.seq - before
		before = next
		for party, count := range period {
			if err == nil && count > stored+maxIngestMessages {
				e.log.Warn("a party floods the board, and is turned away for a while", "party", party, "for", suspension)
				err = e.refuser.suspend(postsBy(party), suspension, codeTooFast, "it sends faster than the board can store")
			}
		}
	}
	return err
}
