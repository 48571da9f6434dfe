package bench

import (
	"time"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

const (
	phaseKeys        = "keys"
	phaseEncrypt     = "encrypt"
	phaseInputs      = "check inputs"
	phaseMix         = "mix"
	phaseTraceIn     = "trace in"
	phasePreparation = "preparation"
	phaseTraceOut    = "trace out"
	phaseLabel       = "label proof"
	phaseCount       = "count"
	phaseAudit       = "audit"
)

// phases are in the order in which they end.
var phases = []string{phaseKeys, phaseEncrypt, phaseInputs, phaseMix, phaseTraceIn, phasePreparation, phaseTraceOut, phaseLabel, phaseCount}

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
	costs   costs
	charged time.Duration
}

func newMeter() *meter { return &meter{costs: costs{}} }

// charge puts all that was spent since the last charge on one phase.
func (m *meter) charge(phase string) {
	cpu, peak := usage()
	c := m.costs[phase]
	c.CPU, c.Peak, c.End = c.CPU+cpu-m.charged, peak, time.Now()
	m.costs[phase], m.charged = c, cpu
}

func (m *meter) observe(machine *protocols.Machine, verdict *protocols.Verdict) {
	phase := phaseOfPost(machine, verdict.Post)
	c := m.costs[phase]
	c.Bytes += int64(verdict.Post.Size)
	m.costs[phase] = c
	m.charge(phase)
}

func phaseOfPost(machine *protocols.Machine, post *wire.Post) string {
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
	var query wire.Hash
	if query.UnmarshalText([]byte(post.Slot.Instance)) != nil {
		query = post.ID // the post that asks it
	}
	request, _ := machine.Request(query)
	return phaseOfQuery(request)
}

func phaseOfQuery(request protocols.Request) string {
	switch {
	case request.Proof == protocols.ByLabel:
		return phaseLabel
	case request.Proof == protocols.ByCount:
		return phaseCount
	case request.Kind == policy.TraceIn:
		return phaseTraceIn
	default:
		return phaseTraceOut
	}
}
