package bench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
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
	phaseLabelsAgain = "labels again"
	phaseCount       = "count"
	phaseAudit       = "audit"
)

// A query is one that is measured, without its rows. An empty proof is the mixnet's default.
type query struct {
	Phase string
	Kind  policy.Kind
	Proof protocols.Proof
}

// A plan is what a run does after the mix.
type plan struct {
	Queries []query
	Audit   bool
}

// plan returns the phases that are chosen, or all. With a threshold, the last two
// queries are there to use the labels of the trace out again, so they bring it in.
func (o Options) plan() (plan, error) {
	again := phaseLabel
	if o.Threshold > 0 {
		again = phaseLabelsAgain
	}
	queries := []query{
		{phaseTraceIn, policy.TraceIn, ""}, {phaseTraceOut, policy.TraceOut, ""},
		{again, policy.TraceOut, protocols.ByLabel}, {phaseCount, policy.TraceOut, protocols.ByCount},
	}
	known, chosen := []string{phaseMix, phaseTraceIn, phaseTraceOut, again, phaseCount, phaseAudit}, map[string]bool{}
	for _, name := range o.Phases {
		phase := strings.ReplaceAll(name, "-", " ")
		if chosen[phase] = true; !slices.Contains(known, phase) {
			return plan{}, fmt.Errorf("there is no phase %q: choose among %s", name, strings.ReplaceAll(strings.Join(known, ","), " ", "-"))
		}
	}
	if len(chosen) == 0 {
		return plan{queries, true}, nil
	}
	if o.Threshold > 0 && (chosen[again] || chosen[phaseCount]) {
		chosen[phaseTraceOut] = true
	}
	return plan{slices.DeleteFunc(queries, func(q query) bool { return !chosen[q.Phase] }), chosen[phaseAudit]}, nil
}

// phases returns those of the parties' work, in the order in which they end.
func (p plan) phases() []string {
	phases := []string{phaseKeys, phaseEncrypt, phaseInputs, phaseMix}
	for _, q := range p.Queries {
		if q.Phase == phaseTraceOut {
			phases = append(phases, phasePreparation)
		}
		phases = append(phases, q.Phase)
	}
	return phases
}
