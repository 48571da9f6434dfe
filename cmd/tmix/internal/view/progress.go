package view

import (
	"fmt"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

// CloseID is what operators call the approval with which the mix begins.
const CloseID = "close"

// WriteProgress says how far the mixnet has come, and for whom it waits.
func WriteProgress(page *Text, report *protocols.Report, title string) {
	page.Line("Mixnet: %s", titled(report.Fingerprint, title))
	if report.Stopped != "" {
		page.Line("Phase: %s (%s)", report.Phase, report.Stopped)
	} else {
		page.Line("Phase: %s", report.Phase)
	}
	page.Line("Board: %s, running hash %s", english.Counted(report.Posts, "post"), report.Head.Short())
	if withdrawn := CountWithdrawn(report.Withdrawals); withdrawn > 0 {
		page.Line("Rows: %d accepted, %d rejected, %d withdrawn", report.Accepted, len(report.Rejected), withdrawn)
	} else {
		page.Line("Rows: %d accepted, %d rejected", report.Accepted, len(report.Rejected))
	}
	for _, submitter := range report.Submitters {
		page.Line("  %s", DescribeSubmitter(submitter))
	}
	if !SortFaults(report).Derailed() {
		page.Section("Now", describeWaits(report))
	}
}

func DescribeSubmitter(s protocols.SubmitterReport) string {
	if s.SignedOff {
		return fmt.Sprintf("%s posted %s, and signed off", s.Name, english.Counted(s.Rows, "row"))
	}
	return fmt.Sprintf("%s posted %s, and has not signed off", s.Name, english.Counted(s.Rows, "row"))
}

func describeWaits(report *protocols.Report) (lines []string) {
	for _, status := range report.Waiting {
		lines = append(lines, status.String())
	}
	return lines
}

func DescribeProof(proof protocols.Proof) string {
	if proof == protocols.ByCount {
		return "count only"
	}
	return string(proof) + " proof"
}

// DescribeQueries says who asked about how much, and never the answer.
func DescribeQueries(report *protocols.Report) (lines []string) {
	for _, q := range report.Queries {
		asked := fmt.Sprintf("trace %s about %s in %s, %s", q.Kind, english.Counted(q.Asked, "row"), english.Counted(q.Classes, "class"), DescribeProof(q.Proof))
		if q.Kind == "" {
			asked = "a malformed query"
		}
		var outcome []string
		if q.Kind != "" && q.State != protocols.Refused && q.State != protocols.Denied {
			outcome = append(outcome, "allowed")
		}
		outcome = append(outcome, string(q.State))
		if q.Revealed != nil {
			outcome = append(outcome, "revealed")
		}
		line := fmt.Sprintf("%s by %s: %s: %s", q.ID.Short(), q.Querier, asked, strings.Join(outcome, ", "))
		if q.Reason != "" {
			line += ": " + q.Reason
		}
		lines = append(lines, line)
	}
	return lines
}

func DescribeFaults(report *protocols.Report) (lines []string) {
	findings := SortFaults(report)
	if gap := findings.Gap(); gap != "" {
		lines = append([]string{gap}, findings.Explain()...)
	}
	for _, fault := range report.Faults {
		if fault.OrBoard {
			continue
		}
		effect := "it stopped nothing"
		if fault.Fatal {
			effect = "it ended " + protocols.InstanceTitle(fault.Instance)
		}
		lines = append(lines, fmt.Sprintf("%s (%s)", fault.Error(), effect))
	}
	if more := findings.Count - len(findings.Proved); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more by the same authors, which stopped nothing", more))
	}
	return lines
}
