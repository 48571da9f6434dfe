package view

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

// The text form lists at most so many rejected rows, or rows of an answer.
const mostAuditLines = 200

// An Audit is what tmix audit prints, and the public site offers to programs.
type Audit struct {
	OK      bool   `json:"ok"`
	Verdict string `json:"verdict"`
	Title   string `json:"title,omitempty"`
	*protocols.Report
	Queries        []Query            `json:"queries"` // in place of the report's
	Parties        []partyView        `json:"parties"`
	Answers        []revealedAnswer   `json:"revealed_answers"`
	DefaultModulus *bool              `json:"default_modulus,omitempty"`
	LookAlikes     []agent.LookAlikes `json:"look_alikes"`
	NotOnRoll      []string           `json:"not_on_roll,omitzero"` // by --roll
	Announced      *Announced         `json:"announced,omitempty"`  // by --head
}

// NewAudit describes all that a machine has found. The result shares nothing
// that the machine will change.
func NewAudit(m *protocols.Machine) Audit { return NextAudit(m, Audit{}) }

// NextAudit is [NewAudit] for one who follows the board. From an earlier audit
// of the same machine, it takes what needs a pass over all rows and cannot change.
func NextAudit(m *protocols.Machine, earlier Audit) Audit {
	report, manifest := m.Report(), m.Manifest()
	r := Audit{
		OK: report.FaultCount == 0, Title: manifest.Title, Report: report, Queries: []Query{}, Parties: describeParties(manifest),
		Answers: []revealedAnswer{}, DefaultModulus: IsDefaultModulus(manifest.Terms), LookAlikes: earlier.LookAlikes,
	}
	if earlier.Report == nil || earlier.Phase != "mixed" {
		r.LookAlikes = agent.FindLookAlikes(m)
	}
	switch {
	case !r.OK:
		r.Verdict = fmt.Sprintf("failed, with %s: %s", english.Counted(report.FaultCount, "fault"), report.Faults[0].Error())
	case len(report.Waiting) > 0:
		r.Verdict = "so far so good, " + strings.Join(FirstOf(describeWaits(report), 3), "; ")
	case report.Stopped != "":
		r.Verdict = "every post checks out, but nothing was mixed: " + report.Stopped
	default:
		r.Verdict = fmt.Sprintf("passed: every post checks out, and the %d outputs are the inputs' records in a secret order", report.Accepted)
	}
	r.describeQueries(m, earlier)
	return r
}

// NoteStrangers fails the audit if there are accepted ids that the roll lacks.
func (r *Audit) NoteStrangers(ids []string) {
	r.NotOnRoll = append([]string{}, ids...)
	if r.OK && len(ids) > 0 {
		r.OK, r.Verdict = false, "failed: every post checks out, but the audit found "+r.Failure()
	}
}

// Text returns the audit for a person to read.
func (r Audit) Text() *Text {
	out := new(Text).Line("Verdict: %s%s", r.spokenVerdict(), r.despite()).Line("")
	if r.DefaultModulus != nil && !*r.DefaultModulus {
		out.Line("Warning: %s.", ModulusWarning).Line("")
	}
	WriteProgress(out, r.Report, r.Title)
	out.Line("Head: %s", r.reach())
	writeParties(out, r.Parties)
	out.Section("The close needed the operators' approval, because", r.Concerns)
	var rejected []string
	for _, row := range r.Rejected {
		rejected = append(rejected, fmt.Sprintf("%q from %s, in post %d: %s", row.ID, row.Submitter, row.Position, row.Rejected))
	}
	out.Section("Rejected rows", FirstOf(rejected, mostAuditLines))
	out.Section("Withdrawn rows", FirstOf(DescribeWithdrawals(r.Withdrawals), mostAuditLines))
	var strangers, shown []string
	for _, id := range r.NotOnRoll {
		strangers = append(strangers, strconv.Quote(id))
	}
	out.Section("Accepted ids that are not on the roll", FirstOf(strangers, mostAuditLines))
	out.Section(LookAlikeHeading, FirstOf(DescribeLookAlikes(r.LookAlikes), mostAuditLines))
	out.Section("Queries", DescribeQueries(r.Report))
	for _, query := range r.Queries {
		for _, words := range query.Shows {
			shown = append(shown, query.ID.Short()+" "+words)
		}
	}
	out.Section("What they give away", FirstOf(shown, mostAuditLines))
	for _, answer := range r.Answers {
		out.Section(fmt.Sprintf("Revealed answer to query %s, verified", answer.Query.Short()), FirstOf(answer.lines(), mostAuditLines))
	}
	out.Section("Faults", DescribeFaults(r.Report))
	if r.Skipped > 0 || r.Unfinished > 0 {
		out.Line("Blaming nobody: %s (junk, forged or repeated), and %s", english.Counted(r.Skipped, "skipped message"), english.Counted(r.Unfinished, "unfinished post"))
	}
	return out
}
