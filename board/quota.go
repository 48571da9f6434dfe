package board

import (
	"context"
	"fmt"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/tracemix/tmix/internal/allowance"
	"github.com/tracemix/tmix/wire"
)

// messageCharge is added to each message's length. It covers the largest header
// that the server stores, which cannot be measured without trusting it, and it
// bounds the number of messages too.
const messageCharge = 64 << 10

// quotaOf returns what a party may store, or 0 if there is no limit. chosen is
// [ServerOptions.Quota].
func quotaOf(m *wire.Manifest, party string, chosen int64) int64 {
	switch {
	case chosen > 0 && !isTrustee(m, party):
		return chosen
	case m.Format() == 1:
		return 0
	}
	most := allowance.Of(m, party)
	return most.Bytes + min(most.Messages+1, 1<<44)*messageCharge // one more, since to reach it is to be stopped
}

// A meter adds up what one party has stored.
type meter struct {
	party       string
	quota, used int64
	seen        uint64 // the last sequence counted
	counted     int64  // the charge for the whole log at that time
}

// enforceQuotas follows the log until ctx ends, and turns away the messages of
// any party that has used its quota. Usage is a function of the log alone, so
// all nodes agree on it and it outlives a restart. NATS has no hook before a
// write: what is in flight when the quota is reached is still stored.
func (e *engine) enforceQuotas(ctx context.Context, chosen int64) error {
	host := e.host
	meters := map[*meter]bool{}
	for _, party := range host.manifest.Parties() {
		if quota := quotaOf(host.manifest, party.Name, chosen); quota > 0 {
			meters[&meter{party: party.Name, quota: quota}] = true
		}
	}
	for len(meters) > 0 {
		known := host.known()
		host.cursor = known.head.seq
		whole := int64(known.bytes + known.head.seq*messageCharge)
		for m := range meters {
			// Nothing need be read while the party would be within its quota even
			// if all that is new were its own.
			if m.used+whole-m.counted < m.quota {
				continue
			}
			if err := host.retry(ctx, m.catchUp); err != nil {
				return err
			}
			if m.counted = whole; m.used >= m.quota {
				if err := e.refuser.refuse(postsBy(m.party), codeOverQuota, fmt.Sprintf("its quota of %d bytes is used up", m.quota)); err != nil {
					return err
				}
				host.log.Warn("a party has used up its quota", "party", m.party, "bytes", m.quota)
				delete(meters, m)
			}
		}
		if err := host.Wait(ctx); err != nil {
			return err
		}
	}
	return nil
}

// catchUp counts the party's new messages, and stops early at the quota.
func (m *meter) catchUp(a *attempt) error {
	for m.used < m.quota {
		messages, last, err := a.readBatch(server.JSApiMsgGetRequest{Seq: m.seen + 1, NextFor: postsBy(m.party), Batch: maxBatch, MaxBytes: readAhead}, false)
		if err != nil || last == 0 {
			return err
		}
		m.seen = last
		for _, message := range messages {
			m.used += int64(len(message)) + messageCharge
		}
	}
	return nil
}
