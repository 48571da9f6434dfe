package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/protocols"
)

func newStatusCommand(a *app) *cobra.Command {
	var from string
	var watch bool
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show the phase, the counts, the queries, and who is awaited",
		GroupID: groupInspect,
		Args:    takes(0, 0),
		RunE:    a.run(func(ctx context.Context, _ []string) error { return a.status(ctx, from, watch) }),
	}
	addFromFlag(cmd, &from)
	cmd.Flags().BoolVar(&watch, "watch", false, "follow the board, and print again whenever it changes")
	return cmd
}

// A statusView is a report without the parts that grow with the board.
type statusView struct {
	*protocols.Report
	Timeline []protocols.Event `json:"timeline,omitempty"` // hides the report's
}

func (a *app) status(ctx context.Context, from string, watch bool) error {
	source, err := a.openSource(from)
	if err != nil {
		return err
	}
	follower, err := a.follow(source, "")
	if err != nil {
		return err
	}
	a.untilStopped.Store(watch)
	for shown := -1; ; {
		if err := follower.CatchUp(ctx); err != nil {
			return err
		}
		if report := follower.Machine().Report(); report.Posts != shown {
			page := new(text)
			if shown >= 0 {
				page.line("")
			}
			writeProgress(page, report)
			page.section("Queries", describeQueries(report))
			page.section("Faults", firstOf(describeFaults(report), 5))
			if err := a.print(statusView{Report: report}, page); err != nil {
				return err
			}
			shown = report.Posts
		}
		if !watch || source.archive {
			return nil
		}
		if err := follower.Wait(ctx, "watching the board"); err != nil {
			return err
		}
	}
}

// writeProgress says how far the mixnet has come, and for whom it waits.
func writeProgress(page *text, report *protocols.Report) {
	page.line("Mixnet: %s", report.Fingerprint)
	if report.Stopped != "" {
		page.line("Phase: %s (%s)", report.Phase, report.Stopped)
	} else {
		page.line("Phase: %s", report.Phase)
	}
	page.line("Board: %s, running hash %s", counted(report.Posts, "post"), report.Head.Short())
	page.line("Rows: %d accepted, %d rejected", report.Accepted, len(report.Rejected))
	for _, submitter := range report.Submitters {
		page.line("  %s", describeSubmitter(submitter))
	}
	page.section("Now", describeWaits(report))
}

func describeSubmitter(s protocols.SubmitterReport) string {
	if s.SignedOff {
		return fmt.Sprintf("%s posted %s, and signed off", s.Name, counted(s.Rows, "row"))
	}
	return fmt.Sprintf("%s posted %s, and has not signed off", s.Name, counted(s.Rows, "row"))
}

func describeWaits(report *protocols.Report) (lines []string) {
	for _, status := range report.Waiting {
		lines = append(lines, status.String())
	}
	return lines
}

func describeProof(proof protocols.Proof) string {
	if proof == protocols.ByCount {
		return "count only"
	}
	return string(proof) + " proof"
}

// describeQueries says who asked about how much, and never the answer.
func describeQueries(report *protocols.Report) (lines []string) {
	for _, q := range report.Queries {
		asked := fmt.Sprintf("trace %s about %s in %s, %s", q.Kind, counted(q.Asked, "row"), counted(q.Classes, "class"), describeProof(q.Proof))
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

func describeFaults(report *protocols.Report) (lines []string) {
	for _, fault := range report.Faults {
		effect := "it stopped nothing"
		if fault.Fatal {
			effect = "it ended " + protocols.InstanceTitle(fault.Instance)
		}
		lines = append(lines, fmt.Sprintf("%s (%s)", fault.Error(), effect))
	}
	if more := report.FaultCount - len(report.Faults); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more by the same authors, which stopped nothing", more))
	}
	return lines
}
