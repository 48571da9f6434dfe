package board

import (
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// staleLeaderGrace is how long a cluster may seem to be behind what it has told
// us. A leader that has lost its quorum answers for about ten seconds more.
const staleLeaderGrace = 20 * time.Second

// A mark names a message by its sequence and the nanosecond at which it was
// stored. A store that was restored and filled again gives that sequence
// another time, so one mark vouches for all that lies before it.
type mark struct {
	seq    uint64
	stored time.Time
}

// knowledge is what the board has told this client, and must stand by.
type knowledge struct {
	checked     bool      // it has answered at least once
	head        mark      // the last message that a leader reported
	bytes       uint64    // the size of the log up to there, as stored
	acked       uint64    // the highest sequence acknowledged to us
	behindSince time.Time // since when a cluster has reported less than these
	broken      error     // for good, once it has contradicted itself
}

func (c *Client) known() knowledge {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.seen
}

func (c *Client) learn(update func(*knowledge)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	update(&c.seen)
}

func (c *Client) rewritten(format string, args ...any) error {
	err := fmt.Errorf("%w: %s", ErrRewritten, fmt.Sprintf(format, args...))
	c.learn(func(k *knowledge) { k.broken = err })
	return err
}

// askLeader learns where the log ends, and checks that the stream is set up as
// it must be and still holds all that it did. Once is enough for an attempt.
func (a *attempt) askLeader() error {
	if a.asked {
		return nil
	}
	c := a.client
	before := c.known() // taken first: the answer must cover all of it
	least := max(before.head.seq, before.acked)
	want := streamSettings(c.manifest, a.conn.clustered)

	var info server.StreamInfo
	err := a.call(c.api.info, struct{}{}, &info)
	if errorCode(err) == server.JSStreamNotFoundErr {
		switch {
		case least > 0:
			return a.behind("its stream is gone, and had %d messages", least)
		case !c.trustee:
			return outagef("the organiser or a server has yet to connect and create the stream")
		}
		if err = a.call(c.api.create, want, &struct{}{}); err == nil {
			err = a.call(c.api.info, struct{}{}, &info)
		}
	}
	if err != nil {
		return err
	}
	if err := checkSettings(info.Config, want); err != nil {
		return err
	}
	if a.conn.clustered && (info.Cluster == nil || info.Cluster.Leader == "") {
		return outage{errors.New("the cluster has no leader")}
	}

	head := mark{info.State.LastSeq, info.State.LastTime}
	if head.seq < least {
		return a.behind("it ends at message %d, and had %d", head.seq, least)
	}
	if info.State.Msgs != head.seq {
		return c.rewritten("it holds %d of its %d messages", info.State.Msgs, head.seq)
	}
	if !a.conn.checked.Load() || head.seq == before.head.seq {
		if err := a.checkMark(before.head, head); err != nil {
			return err
		}
	}
	c.learn(func(k *knowledge) {
		k.checked = true
		if head.seq > k.head.seq {
			k.head, k.bytes = head, info.State.Bytes
		}
	})
	a.conn.checked.Store(true)
	a.asked = true
	return nil
}

// checkMark makes sure that the log which now ends at head passes through old.
func (a *attempt) checkMark(old, head mark) error {
	if old.seq == 0 || (old.seq == head.seq && old.stored.Equal(head.stored)) {
		return nil
	}
	message, err := a.getFromLeader(server.JSApiMsgGetRequest{Seq: old.seq})
	if err != nil {
		return err
	}
	if message == nil {
		return a.behind("message %d is missing", old.seq)
	}
	if !message.Time.Equal(old.stored) {
		return a.client.rewritten("message %d is not the one that it held before", old.seq)
	}
	return nil
}

// behind judges a board that reports less than it did before.
func (a *attempt) behind(format string, args ...any) error {
	c := a.client
	var since time.Time
	c.learn(func(k *knowledge) {
		if k.behindSince.IsZero() {
			k.behindSince = time.Now()
		}
		since = k.behindSince
	})
	if a.conn.clustered && time.Since(since) < staleLeaderGrace {
		return outagef(format, args...)
	}
	return c.rewritten(format, args...)
}
