package engine

import (
	"github.com/tracemix/tmix/wire"
)

// A Report is all that a machine has found. It holds no answer that its
// querier has not revealed.
type Report struct {
	Mixnet      wire.Hash `json:"mixnet"`
	Fingerprint string    `json:"fingerprint"`
	// Phase is "keys", "intake", "mix", "mixed", or "stopped" if no mix will
	// ever finish; Stopped then says why.
	Phase   string `json:"phase"`
	Stopped string `json:"stopped,omitempty"`
	// ResultVerified is set once the outputs are proved, whoever misbehaved on the way.
	ResultVerified bool     `json:"result_verified"`
	Waiting        []Status `json:"waiting"`

	Posts      int       `json:"posts"`
	Head       wire.Hash `json:"head"`             // the running hash, for comparing two views of the board
	Skipped    int       `json:"skipped_messages"` // junk, forgeries and repeats, which blame nobody
	Unfinished int       `json:"unfinished_posts"`

	Submitters []SubmitterReport `json:"submitters"`
	Accepted   int               `json:"accepted_rows"`
	Rejected   []Submitted       `json:"rejected_rows"`
	// Withdrawals took effect. Their rows are neither accepted nor rejected.
	Withdrawals []Withdrawal `json:"withdrawals,omitempty"`
	// Concerns are the reasons why the close needed the operators' approval.
	Concerns []string `json:"concerns"`

	Queries []QueryReport `json:"queries"`
	// Faults lists at most 100 of an author's faults that stopped nothing.
	// FaultCount counts them all.
	Faults     []Fault `json:"faults"`
	FaultCount int     `json:"fault_count"`
	Timeline   []Event `json:"timeline"`
}

// A SubmitterReport counts one submitter's rows.
type SubmitterReport struct {
	Name      string `json:"name"`
	Rows      int    `json:"rows"` // accepted or not
	SignedOff bool   `json:"signed_off"`
}

// Submitters returns where each submitter stands, in the manifest's order.
func (m *Machine) Submitters() []SubmitterReport {
	var all []SubmitterReport
	for _, party := range m.manifest.Submitters {
		all = append(all, SubmitterReport{party.Name, m.intake.submitters[party.Name].rows, m.intake.signedOff(party.Name)})
	}
	return all
}

// A QueryReport says who asked what. A malformed query has no Kind.
type QueryReport struct {
	ID       wire.Hash `json:"id"`
	Querier  string    `json:"querier"`
	Position int       `json:"position"`
	Kind     string    `json:"kind"` // "in" or "out"
	Proof    Proof     `json:"proof"`
	Asked    int       `json:"asked_rows"`
	Classes  int       `json:"classes"`
	State    State     `json:"state"`
	Rule     string    `json:"rule,omitempty"` // the policy's key that refused it
	Reason   string    `json:"reason,omitempty"`
	// Revealed is the verified answer, if the querier made it public.
	Revealed *Answer `json:"revealed,omitempty"`
}

// Report returns what the machine has found so far.
func (m *Machine) Report() *Report {
	r := &Report{
		Mixnet: m.manifest.ID(), Fingerprint: m.manifest.Fingerprint(),
		Posts: m.position, Head: m.running, Skipped: m.history.Skipped(), Unfinished: m.history.Unfinished(),
		// Lists that are empty, not nil, so that JSON always has a list.
		Waiting: append([]Status{}, m.Waiting()...), Submitters: m.Submitters(),
		Rejected: []Submitted{}, Concerns: []string{}, Queries: m.QueryReports(),
		Faults: append([]Fault{}, m.findings.faults...), FaultCount: m.findings.count,
		Timeline: append([]Event{}, m.findings.events...),
	}
	switch status := m.Status(Mix); {
	case status.State == Done:
		r.Phase, r.ResultVerified = "mixed", true
	case status.State.Ended() && status.State != Unfollowed:
		r.Phase, r.Stopped = "stopped", status.String()
	default:
		r.Phase = status.Instance
	}
	for _, row := range m.intake.rows {
		if row.Rejected == "" {
			r.Accepted++
		} else if row.Rejected != reasonWithdrawn {
			r.Rejected = append(r.Rejected, row.describe())
		}
	}
	r.Concerns, r.Withdrawals = append(r.Concerns, m.intake.concerns...), m.intake.describeWithdrawals()
	return r
}

// QueryReports returns the report's Queries alone.
func (m *Machine) QueryReports() []QueryReport {
	all := []QueryReport{}
	for _, q := range m.queries.all {
		report := q.Report
		report.State, report.Reason = q.State, q.reason
		all = append(all, report)
	}
	return all
}
