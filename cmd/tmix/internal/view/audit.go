package view

import (
	"fmt"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// The text form lists at most so many rejected rows, or rows of an answer.
const mostAuditLines = 200

type auditResult struct {
	OK      bool   `json:"ok"`
	Verdict string `json:"verdict"`
	*protocols.Report
	Parties []partyView      `json:"parties"`
	Answers []revealedAnswer `json:"revealed_answers"`

	Announced *Announced `json:"announced,omitempty"` // by --head
}

// A revealedAnswer puts rows and words to an answer that the audit has verified.
type revealedAnswer struct {
	Query   wire.Hash     `json:"query"`
	Key     string        `json:"key"` // "id" or "row"
	Classes []string      `json:"classes"`
	Rows    []revealedRow `json:"rows,omitempty"`
	Count   *int          `json:"count,omitempty"` // of partners in class 1
}

type revealedRow struct {
	Key   string `json:"key"`
	Class int    `json:"class"`
}

func NewAudit(m *protocols.Machine) auditResult {
	report := m.Report()
	r := auditResult{OK: report.FaultCount == 0, Report: report, Parties: describeParties(m.Manifest()), Answers: []revealedAnswer{}}
	switch {
	case !r.OK:
		r.Verdict = fmt.Sprintf("failed, with %s: %s", Counted(report.FaultCount, "fault"), report.Faults[0].Error())
	case len(report.Waiting) > 0:
		r.Verdict = "so far so good, " + strings.Join(FirstOf(describeWaits(report), 3), "; ")
	case report.Stopped != "":
		r.Verdict = "every post checks out, but nothing was mixed: " + report.Stopped
	default:
		r.Verdict = fmt.Sprintf("passed: every post checks out, and the %d outputs are the inputs' records in a secret order", report.Accepted)
	}
	var lists querier.Lists
	for _, query := range report.Queries {
		if query.Revealed != nil {
			if lists.Inputs.Rows == nil {
				lists, _ = querier.ListsOf(m)
			}
			r.Answers = append(r.Answers, describeAnswer(m, lists, query))
		}
	}
	return r
}

func describeAnswer(m *protocols.Machine, lists querier.Lists, query protocols.QueryReport) revealedAnswer {
	request, _ := m.Request(query.ID)
	asked := lists.Outputs
	if request.Kind == policy.TraceIn {
		asked = lists.Inputs
	}
	answer := revealedAnswer{Query: query.ID, Key: asked.Key(), Classes: m.DescribeClasses(request)}
	if query.Proof == protocols.ByCount {
		answer.Count = &query.Revealed.Count
	}
	for i, class := range query.Revealed.Classes {
		answer.Rows = append(answer.Rows, revealedRow{asked.KeyOf(request.Asked[i]), class})
	}
	return answer
}

func (r auditResult) Text() *Text {
	out := new(Text).Line("Verdict: %s", r.spokenVerdict()).Line("")
	WriteProgress(out, r.Report)
	out.Line("Head: %s", r.reach())
	writeParties(out, r.Parties)
	out.Section("The close needed the operators' approval, because", r.Concerns)
	var rejected []string
	for _, row := range r.Rejected {
		rejected = append(rejected, fmt.Sprintf("%q from %s, in post %d: %s", row.ID, row.Submitter, row.Position, row.Rejected))
	}
	out.Section("Rejected rows", FirstOf(rejected, mostAuditLines))
	out.Section("Queries", DescribeQueries(r.Report))
	for _, answer := range r.Answers {
		out.Section(fmt.Sprintf("Revealed answer to query %s, verified", answer.Query.Short()), FirstOf(answer.lines(), mostAuditLines))
	}
	out.Section("Faults", DescribeFaults(r.Report))
	if r.Skipped > 0 || r.Unfinished > 0 {
		out.Line("Blaming nobody: %s (junk, forged or repeated), and %s", Counted(r.Skipped, "skipped message"), Counted(r.Unfinished, "unfinished post"))
	}
	return out
}

func (r revealedAnswer) lines() (lines []string) {
	if r.Count != nil {
		return []string{fmt.Sprintf("count %d, of asked rows with a partner among %s", *r.Count, r.Classes[1])}
	}
	for _, row := range r.Rows {
		lines = append(lines, fmt.Sprintf("%s %s: %s", r.Key, row.Key, r.Classes[row.Class]))
	}
	return lines
}
