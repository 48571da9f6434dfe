package board

import (
	"context"
	"time"
)

// Lost reports whether a call has met an outage that is not over yet. Any
// goroutine may ask.
func (l *Link) Lost() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.client == nil {
		return !l.dialled.IsZero() && time.Since(l.dialled) > firstContact
	}
	l.client.mu.Lock()
	defer l.client.mu.Unlock()
	return l.client.stalled > l.client.full
}

// Health is [Client.Health] for the present board.
func (l *Link) Health() Health {
	if client := l.present(); client != nil {
		return client.Health()
	}
	return Health{}
}

// Refresh is [Client.Refresh] for the present board. It does not dial one.
func (l *Link) Refresh(ctx context.Context) error {
	if client := l.present(); client != nil {
		return client.Refresh(ctx)
	}
	return ErrUnreachable
}

// StoredAt is [Client.StoredAt] for the present board. It does not dial one, nor
// ask one that has yet to match what Next has yielded: that time would be another log's.
func (l *Link) StoredAt(ctx context.Context, sequence uint64) (time.Time, error) {
	select {
	case l.turn <- struct{}{}:
	case <-ctx.Done():
		return time.Time{}, ctx.Err()
	}
	client, matched := l.client, l.broken == nil && l.matched == l.yielded
	<-l.turn
	if client == nil || !matched {
		return time.Time{}, ErrUnreachable
	}
	return client.StoredAt(ctx, sequence)
}

func (l *Link) present() *Client {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.client
}
