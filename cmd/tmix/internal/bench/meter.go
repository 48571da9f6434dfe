package bench

import (
	"slices"
	"time"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A cost is what one party spent on one phase.
type cost struct {
	CPU   time.Duration
	Peak  int64 // the most memory that it had held by the phase's end
	Bytes int64 // of the posts that it read
	End   time.Time
}

type costs map[string]cost

// A meter shares a process's CPU time out among the phases. Making a post
// counts towards the next one read, which belongs to the same step.
type meter struct {
	plan    plan
	costs   costs
	charged time.Duration
}

func newMeter(p plan) *meter { return &meter{plan: p, costs: costs{}} }

// charge puts all that was spent since the last charge on one phase.
func (m *meter) charge(phase string) {
	cpu, peak := usage()
	c := m.costs[phase]
	c.CPU, c.Peak, c.End = c.CPU+cpu-m.charged, peak, time.Now()
	m.costs[phase], m.charged = c, cpu
}

func (m *meter) observe(machine *protocols.Machine, verdict *protocols.Verdict) {
	phase := m.plan.phaseOfPost(machine, verdict.Post)
	c := m.costs[phase]
	c.Bytes += int64(verdict.Post.Size)
	m.costs[phase] = c
	m.charge(phase)
}

func (p plan) phaseOfPost(machine *protocols.Machine, post *wire.Post) string {
	switch slot := post.Slot; {
	case slot.Instance == protocols.Keys:
		return phaseKeys
	case slot.Instance == protocols.Intake, slot.Step == "complain":
		return phaseInputs
	case slot.Instance == protocols.Mix:
		return phaseMix
	case slot.Instance == protocols.Preparation:
		return phasePreparation
	}
	// A query is named by the post that asks it.
	return p.Queries[slices.IndexFunc(machine.Queries(), func(q protocols.QueryReport) bool {
		return q.ID == post.ID || q.ID.String() == post.Slot.Instance
	})].Phase
}
