package serving

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tracemix/tmix/board"
)

const watchEvery = time.Second

func (x *metrics) ready() error {
	switch health := x.link.Health(); {
	case !health.Reachable:
		return board.ErrUnreachable
	case health.Full:
		return errors.New("the board is full")
	case !x.joined.Load():
		return fmt.Errorf("catching up with the board; unread messages: %d", health.Unread)
	}
	return nil
}

// watch keeps the news of the board fresh while the server computes, and dates
// the last post. Its errors are the server's too, which reports them.
func (x *metrics) watch(ctx context.Context) {
	for dated := uint64(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(watchEvery):
		}
		// Dating a post can mean fetching it again, so not while there is more to read.
		last := x.lastPostAt.Load()
		if x.link.Refresh(ctx) != nil || last == dated || x.link.Health().Unread > 0 {
			continue
		}
		if stored, err := x.link.StoredAt(ctx, last); err == nil {
			x.lastPost.Set(float64(stored.UnixMilli()) / 1000)
			dated = last
		}
	}
}
