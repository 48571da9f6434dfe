package board

import (
	"context"
	"fmt"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const (
	// messageCharge is added to each message's length. It covers the largest
	// header that the server stores, which cannot be measured without trusting
	// it, and it bounds the number of messages too.
	messageCharge = 64 << 10

	refusedPrefix = "refused."
	codeOverQuota = 1 // no error of JetStream's has these codes
	codeDiskFull  = 2
)

// A meter adds up what one party has stored.
type meter struct {
	party string
	seen  uint64 // the last sequence counted
	used  int64
}

// enforceQuota follows the log until ctx ends, and turns away the messages of
// any party that has used its quota. Usage is a function of the log alone, so
// all nodes agree on it and it outlives a restart. NATS has no hook before a
// write: what is in flight when the quota is reached is still stored.
func (s *Server) enforceQuota(ctx context.Context, quota int64) error {
	account, err := s.nats.LookupAccount(streamAccount)
	if err != nil {
		return err
	}
	refuser, err := nats.Connect(s.address, s.hostLogin...)
	if err != nil {
		return err
	}
	defer refuser.Close()
	refusal := fmt.Appendf(nil, `{"error":{"code":400,"err_code":%d,"description":"its quota of %d bytes is used up"}}`, codeOverQuota, quota)
	// A lost answer is a time-out to the sender, who then asks again.
	if _, err := refuser.QueueSubscribe(refusedPrefix+">", "hosts", func(m *nats.Msg) { _ = m.Respond(refusal) }); err != nil {
		return err
	}

	host := s.host
	var meters []*meter
	for _, party := range host.manifest.Parties() {
		if !isTrustee(host.manifest, party.Name) {
			meters = append(meters, &meter{party: party.Name})
		}
	}
	for {
		host.cursor = host.known().head.seq
		for _, m := range meters {
			if m.used >= quota {
				continue
			}
			if err := host.retry(ctx, func(a *attempt) error { return m.catchUp(a, quota) }); err != nil {
				return err
			}
			if m.used >= quota {
				if err := account.AddMapping(postsBy(m.party), refusedPrefix+">"); err != nil {
					return err
				}
				host.log.Warn("a party has used up its quota", "party", m.party, "bytes", quota)
			}
		}
		if err := host.Wait(ctx); err != nil {
			return err
		}
	}
}

// catchUp counts the party's new messages, and stops early at the quota.
func (m *meter) catchUp(a *attempt, quota int64) error {
	for m.used < quota {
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
