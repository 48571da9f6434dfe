package view

import (
	"fmt"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/wire"
)

// Announced is a running hash that the log was said to reach.
type Announced struct {
	Head    wire.Hash `json:"head"`
	Reached bool      `json:"reached"`
}

// FallsShort reports whether a head was announced, and the log does not reach it.
func (a *Announced) FallsShort() bool { return a != nil && !a.Reached }

const fallsShort = "this copy does not reach the announced head"

// Demand fails the audit unless the log reaches an announced head.
func (r *Audit) Demand(announced Announced) {
	r.Announced = &announced
	if r.OK && !announced.Reached {
		r.OK, r.Verdict = false, "failed: "+fallsShort
	}
}

// Failure says what a failed audit found.
func (r Audit) Failure() string {
	findings := SortFaults(r.Report)
	var found []string
	if gap := findings.Gap(); gap != "" {
		found = append(found, "that "+gap)
	}
	if r.Announced.FallsShort() {
		found = append(found, "that "+fallsShort)
	}
	if n := len(r.NotOnRoll); n > 0 {
		found = append(found, english.Counted(n, "accepted id")+" that the roll lacks")
	}
	if findings.Count > 0 {
		found = append(found, english.Counted(findings.Count, "fault"))
	}
	return strings.Join(found, ", and ")
}

// spokenVerdict is the verdict for people. Programs have theirs as it always
// was, which names the author of a post that the board may have misplaced.
func (r Audit) spokenVerdict() string {
	findings := SortFaults(r.Report)
	if findings.Gap() == "" && !r.Announced.FallsShort() {
		return r.Verdict
	}
	verdict := "failed: the audit found " + r.Failure()
	if r.ResultVerified {
		verdict = "failed: the result is proved, but the audit found " + r.Failure()
	}
	if len(findings.Proved) > 0 {
		verdict += ": " + findings.Proved[0].Error()
	}
	return verdict
}

// despite tells a result that is proved from conduct that was not clean.
func (r Audit) despite() string {
	if r.FaultCount == 0 || !r.ResultVerified || r.Announced.FallsShort() {
		return ""
	}
	return fmt.Sprintf("; but the result is proved all the same: the %d outputs are verified to be the inputs' records in a secret order", r.Accepted)
}

// reach says how far the copy goes, with the whole hash that --head takes.
func (r Audit) reach() string {
	switch ends := fmt.Sprintf("%s, after %s", r.Head, english.Counted(r.Posts, "post")); {
	case r.Announced == nil:
		return ends + "; this copy cannot show that none came later"
	case r.Announced.Reached:
		return ends + "; it reaches the announced head " + r.Announced.Head.Short()
	default:
		return ends + "; it stops before the announced head " + r.Announced.Head.Short() + ", or is another log"
	}
}
