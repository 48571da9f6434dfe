package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// The text form lists at most so many rejected rows, or rows of an answer.
const mostAuditLines = 200

func newAuditCommand(a *app) *cobra.Command {
	var from, html string
	cmd := &cobra.Command{
		Use:   "audit",
		Short: "Replay and check everything, and name any party at fault",
		Long: `Check every signature, running hash, proof and policy decision on the board, or in
an archive. It needs no home and takes nothing on trust. The exit status is 1 if
any party is at fault.`,
		Example: "  tmix audit --from board.log --html report.html",
		GroupID: groupInspect,
		Args:    takes(0, 0),
		RunE:    a.run(func(ctx context.Context, _ []string) error { return a.audit(ctx, from, html) }),
	}
	addFromFlag(cmd, &from)
	cmd.Flags().StringVar(&html, "html", "", "also write the report as a web page to this `file`")
	return cmd
}

func (a *app) audit(ctx context.Context, from, html string) error {
	if html != "" {
		if sameFile(html, from) || sameFile(html, a.manifestPath()) {
			return fmt.Errorf("--html would overwrite %s, which the audit reads", html)
		}
		if err := checkDestination(html, true); err != nil {
			return err
		}
	}
	source, err := a.openSource(from)
	if err != nil {
		return err
	}
	machine, err := agent.Audit(ctx, a.config(source.manifest, nil), source)
	if err != nil {
		return err
	}
	result := newAuditResult(machine)
	err = a.print(result, result.text())
	if err == nil && html != "" {
		if err = writeFile(html, true, func(w io.Writer) error { return page.Write(w, machine) }); err == nil {
			a.console.say("wrote %s", html)
		}
	}
	if !result.OK {
		return errors.Join(checkFailed("the audit found %s", counted(result.FaultCount, "fault")), err)
	}
	return err
}

type auditResult struct {
	OK      bool   `json:"ok"`
	Verdict string `json:"verdict"`
	*protocols.Report
	Parties []partyView      `json:"parties"`
	Answers []revealedAnswer `json:"revealed_answers"`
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

func newAuditResult(m *protocols.Machine) auditResult {
	report := m.Report()
	r := auditResult{OK: report.FaultCount == 0, Report: report, Parties: describeParties(m.Manifest()), Answers: []revealedAnswer{}}
	switch {
	case !r.OK:
		r.Verdict = fmt.Sprintf("failed, with %s: %s", counted(report.FaultCount, "fault"), report.Faults[0].Error())
	case len(report.Waiting) > 0:
		r.Verdict = "so far so good, " + strings.Join(firstOf(describeWaits(report), 3), "; ")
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

func (r auditResult) text() *text {
	out := new(text).line("Verdict: %s", r.Verdict).line("")
	writeProgress(out, r.Report)
	writeParties(out, r.Parties)
	out.section("The close needed the operators' approval, because", r.Concerns)
	var rejected []string
	for _, row := range r.Rejected {
		rejected = append(rejected, fmt.Sprintf("%q from %s, in post %d: %s", row.ID, row.Submitter, row.Position, row.Rejected))
	}
	out.section("Rejected rows", firstOf(rejected, mostAuditLines))
	out.section("Queries", describeQueries(r.Report))
	for _, answer := range r.Answers {
		out.section(fmt.Sprintf("Revealed answer to query %s, verified", answer.Query.Short()), firstOf(answer.lines(), mostAuditLines))
	}
	out.section("Faults", describeFaults(r.Report))
	if r.Skipped > 0 || r.Unfinished > 0 {
		out.line("Blaming nobody: %s (junk, forged or repeated), and %s", counted(r.Skipped, "skipped message"), counted(r.Unfinished, "unfinished post"))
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
