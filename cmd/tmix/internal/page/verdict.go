package page

import (
	"fmt"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

const (
	mostCulprits  = 5
	mostStrangers = 3
	mostNames     = 6 // in one sentence
)

// A verdict is the first thing on the page.
type verdict struct {
	Kind    string // "passed", "waiting", "stopped", "disputed" or "failed"
	Title   string
	Leads   []string // what a reader must not miss
	Details []string
}

func (f *Facts) verdict() verdict {
	var v verdict
	switch {
	case len(f.Faults) > 0 || f.Announced.FallsShort():
		v = f.failure(view.SortFaults(f.Report))
	case f.Stopped != "":
		v = verdict{
			Kind: "stopped", Title: "Stopped, with nobody at fault", Leads: []string{"Nothing will be mixed."},
			Details: []string{"Every post was checked, and none is wrong. The run ended here: " + f.Stopped + "."},
		}
	case len(f.Waiting) > 0 || !f.mixed():
		v = verdict{Kind: "waiting", Title: "So far so good", Details: []string{"Every post so far was checked, and none is wrong. " + f.whatStands()}}
		if lead := f.waitingFor(); lead != "" {
			v.Leads = []string{lead}
		}
	default:
		v = verdict{
			Kind: "passed", Title: "Passed",
			Leads:   []string{fmt.Sprintf("The %s are exactly the accepted inputs, shuffled.", counted(len(f.Outputs), "output"))},
			Details: []string{"No row was added, dropped or changed in the mix. Every signature, proof and policy decision in this copy was checked, and none is wrong."},
		}
	}
	f.weighRoll(&v)
	if f.mixed() {
		f.weighPaper(&v)
	}
	v.Details = append(v.Details, f.unfinished()...)
	return v
}

func (f *Facts) whatStands() string {
	switch {
	case f.mixed():
		return fmt.Sprintf("The mix in this copy is complete and correct: its %s are exactly the accepted inputs.", counted(len(f.Outputs), "output"))
	case f.Stopped != "":
		return "The mix cannot finish, so there are no outputs."
	default:
		return "There are no outputs yet."
	}
}

// failure says what is wrong with the copy before it names anyone.
func (f *Facts) failure(findings view.Findings) verdict {
	v := verdict{Kind: "failed", Title: "Failed"}
	if gap := findings.Gap(); gap != "" {
		v.Leads, v.Details = []string{sentence(gap)}, findings.Explain()
	}
	if f.Announced.FallsShort() {
		v.Leads = append(v.Leads, "This copy does not reach the announced head.")
		v.Details = append(v.Details, fmt.Sprintf("Its running hash is never %s. It stops early, or it is not the log that was announced.", f.Announced.Head))
	}
	incomplete, culprits := len(v.Leads) > 0, culprits(findings.Proved)
	if culprits != nil {
		v.Leads = append(v.Leads, inWords(culprits, mostCulprits)+agreeing(len(culprits), " is", " are")+" at fault.")
	}
	if len(findings.Proved) == 0 {
		v.Title = "Failed: this copy is incomplete"
	} else if gravest := findings.Proved[0]; gravest.Author == "" {
		v.Leads = append(v.Leads, "A check failed, and nobody can be named for it.")
		v.Details = append(v.Details, fmt.Sprintf("At post %s: %s.", number(gravest.Position), gravest.Check))
	} else {
		v.Details = append(v.Details, fmt.Sprintf("Post %s, signed by %s, does not pass: %s.", number(gravest.Position), gravest.Author, gravest.Check))
	}
	if f.ResultVerified && incomplete && !f.Announced.FallsShort() {
		v.Title = "Result proved, but this copy is in doubt"
	} else if f.ResultVerified && !incomplete && culprits != nil {
		v.Title = "Result proved, but someone misbehaved"
	}
	if incomplete && !f.ResultVerified {
		v.Details = append(v.Details, "This copy proves no outputs.")
	} else {
		v.Details = append(v.Details, f.whatStands())
	}
	return v
}

func (f *Facts) weighRoll(v *verdict) {
	n := len(f.NotOnRoll)
	if n == 0 {
		return
	}
	ids := first(f.NotOnRoll, mostStrangers).Shown
	lead := counted(n, "accepted id") + agreeing(n, " is", " are") + " not on the roll, such as " + inWords(quoted(ids), len(ids)) + "."
	if v.Leads = append(v.Leads, lead); v.Kind != "failed" {
		v.Kind, v.Title, v.Leads = "failed", "Failed", []string{lead}
	}
}

// weighPaper keeps a correct mix of wrong records from passing for a right result.
func (f *Facts) weighPaper(v *verdict) {
	const limit = "That does not prove that the inputs are what their senders meant."
	comparison := f.comparison()
	switch {
	case comparison == nil:
		v.Details = append(v.Details, limit+" No paper records were compared.")
	case disagreement(comparison) == "":
		v.Details = append(v.Details, "The outputs agree with all "+counted(f.Paper.Len(), "paper record")+" that were supplied.")
	default:
		lead := disagreement(comparison)
		v.Details = append(v.Details, limit+" A faithful mix of wrong records gives a wrong result.")
		if v.Kind != "failed" {
			v.Kind, v.Title, lead = "disputed", v.Title+", but the paper disagrees", "But "+lead
		}
		v.Leads = append(v.Leads, lead+".")
	}
}
