package page

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/protocols"
)

const (
	mostCulprits = 5
	mostNames    = 6 // in one sentence
	mostFaults   = 25
	mostReasons  = 8
	mostRejected = 25
)

// A verdict is the first thing on the page.
type verdict struct {
	Kind    string // "passed", "waiting", "stopped" or "failed"
	Title   string
	Leads   []string // who is at fault, or awaited
	Details []string
}

func (f *facts) verdict() verdict {
	var v verdict
	switch {
	case len(f.Faults) > 0:
		v = f.failure()
	case f.Stopped != "":
		v = verdict{
			Kind: "stopped", Title: "Stopped, with nobody at fault", Leads: []string{"Nothing will be mixed."},
			Details: []string{"Every post was checked, and none is wrong. The run ended here: " + f.Stopped + "."},
		}
	case len(f.Waiting) > 0 || !f.mixed():
		v = verdict{Kind: "waiting", Title: "So far so good", Details: []string{"Every post so far was checked, and none is wrong. " + f.whatStands()}}
		if awaited := f.awaited(); len(awaited) > 0 {
			v.Leads = []string{"Waiting for " + inWords(awaited, mostNames) + "."}
		}
	default:
		v = verdict{
			Kind: "passed", Title: "Passed",
			Leads:   []string{fmt.Sprintf("The %s are exactly the accepted inputs, shuffled.", counted(len(f.outputs), "output"))},
			Details: []string{"No row was added, dropped or changed in the mix. Every signature, proof and policy decision on the board was checked, and none is wrong."},
		}
	}
	waiting := first(f.Waiting, 3)
	for _, status := range waiting.Shown {
		v.Details = append(v.Details, unfinished(status))
	}
	if waiting.LeftOut > 0 {
		v.Details = append(v.Details, "Also unfinished: "+counted(waiting.LeftOut, "more query")+".")
	}
	return v
}

func unfinished(status protocols.Status) string {
	title, who := protocols.InstanceTitle(status.Instance), inWords(status.Awaited, mostNames)
	if status.NeedsApproval() {
		return fmt.Sprintf("Unfinished: %s, which needs the approval of the operators of %s.", title, who)
	}
	return fmt.Sprintf("Unfinished: %s, where the step “%s” is due from %s.", title, status.Step, who)
}

func (f *facts) whatStands() string {
	switch {
	case f.mixed():
		return fmt.Sprintf("The mix on this board is complete and correct: its %s are exactly the accepted inputs.", counted(len(f.outputs), "output"))
	case f.Stopped != "":
		return "The mix cannot finish, so there are no outputs."
	default:
		return "There are no outputs yet."
	}
}

// awaited returns each party that some step waits for.
func (f *facts) awaited() (names []string) {
	seen := map[string]bool{}
	for _, status := range f.Waiting {
		for _, name := range status.Awaited {
			if !seen[name] {
				seen[name], names = true, append(names, name)
			}
		}
	}
	return names
}

func culprit(fault protocols.Fault) string {
	if fault.OrBoard {
		return "Either the board or " + fault.Author + " lies"
	}
	return fault.Author + " is at fault"
}

// gravestFirst puts the faults that ended something before the others.
func (f *facts) gravestFirst() (faults []protocols.Fault) {
	for _, fatal := range []bool{true, false} {
		for _, fault := range f.Faults {
			if fault.Fatal == fatal {
				faults = append(faults, fault)
			}
		}
	}
	return faults
}

func (f *facts) failure() verdict {
	faults := f.gravestFirst()
	v := verdict{Kind: "failed", Title: "Failed"}
	seen := map[string]bool{}
	for _, fault := range faults {
		if lead := culprit(fault) + "."; !seen[lead] {
			seen[lead], v.Leads = true, append(v.Leads, lead)
		}
	}
	if more := len(v.Leads) - mostCulprits; more > 0 {
		v.Leads = append(v.Leads[:mostCulprits], "And "+number(more)+" more.")
	}
	gravest := faults[0]
	v.Details = []string{
		fmt.Sprintf("Post %s, by %s, does not pass: %s.", number(gravest.Position), gravest.Author, gravest.Check),
		f.whatStands(),
	}
	return v
}

func (f *facts) faults() some[protocols.Fault] {
	faults := first(f.gravestFirst(), mostFaults)
	faults.LeftOut = f.FaultCount - len(faults.Shown) // the report, too, leaves some out
	return faults
}

func (f *facts) atFault(name string) bool {
	return slices.ContainsFunc(f.Faults, func(fault protocols.Fault) bool { return fault.Author == name })
}

// rejected are the rows that do not count.
type rejected struct {
	Reasons some[count] // only if the rows are too many to list
	Rows    some[protocols.Submitted]
}

func (f *facts) rejected() rejected {
	r := rejected{Rows: first(f.Rejected, mostRejected)}
	if r.Rows.LeftOut > 0 {
		reasons := map[string]int{}
		for _, row := range f.Rejected {
			reasons[row.Rejected]++
		}
		r.Reasons = first(commonestFirst(reasons), mostReasons)
	}
	return r
}
