package board

import (
	"crypto/rand"
	"encoding/json"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// The codes of the host's refusals. No error of JetStream's has them.
const (
	codeOverQuota = 1
	codeDiskFull  = 2
	codeTooFast   = 3
)

// A refuser answers, in the stream's place, what this node's clients send to some
// subjects.
type refuser struct {
	conn    *nats.Conn
	account *server.Account

	mu      sync.Mutex
	current map[string]*nats.Subscription // by subjects
}

// refuse lasts as long as the engine.
func (r *refuser) refuse(subjects string, code uint16, reason string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.divert(subjects, code, reason)
}

// suspend is refuse for a while. It neither replaces nor lifts another refusal.
func (r *refuser) suspend(subjects string, period time.Duration, code uint16, reason string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.current[subjects] != nil {
		return nil
	}
	if err := r.divert(subjects, code, reason); err != nil {
		return err
	}
	ours := r.current[subjects]
	time.AfterFunc(period, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.current[subjects] == ours {
			r.account.RemoveMapping(subjects)
			delete(r.current, subjects)
		}
		_ = ours.Unsubscribe() // fails only if the connection is gone
	})
	return nil
}

func (r *refuser) divert(subjects string, code uint16, reason string) error {
	refusal, err := json.Marshal(server.ApiResponse{Error: &server.ApiError{Code: 400, ErrCode: code, Description: reason}})
	if err != nil {
		return err
	}
	aside := "refused." + rand.Text() + ".>"
	// A lost answer is a time-out to the sender, who then asks again.
	sub, err := r.conn.Subscribe(aside, func(m *nats.Msg) { _ = m.Respond(refusal) })
	if err != nil {
		return err
	}
	_ = r.conn.FlushTimeout(time.Second) // so that the first is answered, unless a flood is in the way
	r.current[subjects] = sub
	return r.account.AddMapping(subjects, aside)
}
