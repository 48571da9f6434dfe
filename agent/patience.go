package agent

import (
	"maps"
	"slices"
	"time"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const (
	// DefaultPatience is [Config.Patience] for a real network.
	DefaultPatience = 30 * time.Second

	// A claimant gets as long again for each so many bytes of its post. At the
	// default, that is what a link of 2 Mbit/s needs to send them.
	patienceBytes = 8 << 20
)

// patience decides when a server leaves a step to others who claimed it. It is
// each server's own affair: whatever it decides, no verdict changes.
type patience struct {
	base   time.Duration
	since  map[claim]time.Time // when the server began to wait for each
	lapsed map[string]bool     // servers that are not waited for, until work of theirs counts
}

type claim struct {
	slot     wire.Slot // the waiting server's own, in the step claimed
	claimant string
}

func newPatience(base time.Duration) *patience {
	if base <= 0 {
		base = DefaultPatience
	}
	return &patience{base: base, since: map[claim]time.Time{}, lapsed: map[string]bool{}}
}

// wait returns how much longer to leave a slot's step to others, or 0 if the
// slot's author should do it. It also returns who has just let a claim lapse.
func (p *patience) wait(slot wire.Slot, claims protocols.Claims, now time.Time) (wait time.Duration, lapsed []string) {
	allowed := time.Duration(min(float64(p.base)*(1+float64(claims.Bytes)/patienceBytes), 1<<62))
	wait, ahead := allowed, 0
	for _, claimant := range claims.Claimants {
		if claimant == slot.Author {
			break
		}
		if p.lapsed[claimant] {
			continue
		}
		key := claim{slot, claimant}
		if p.since[key].IsZero() {
			p.since[key] = now
		}
		if left := allowed - now.Sub(p.since[key]); left <= 0 {
			p.lapsed[claimant], lapsed = true, append(lapsed, claimant)
		} else if wait, ahead = min(wait, left), ahead+1; ahead == claims.Needed {
			return wait, lapsed
		}
	}
	return 0, lapsed
}

// hear takes note of a post.
func (p *patience) hear(verdict *protocols.Verdict) {
	if verdict.Counted {
		delete(p.lapsed, verdict.Post.Slot.Author)
	}
}

// keepOnly forgets the claims to steps that are no longer due.
func (p *patience) keepOnly(due []wire.Slot) {
	maps.DeleteFunc(p.since, func(c claim, _ time.Time) bool { return !slices.Contains(due, c.slot) })
}
