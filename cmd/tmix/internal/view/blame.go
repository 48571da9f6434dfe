package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/protocols"
)

// Findings are a report's faults, sorted by what they prove.
//
// A board that drops one post changes every running hash after it, so that each
// later post builds on a history that the reader never saw. A report lists all
// those as faults, under their authors' names. People must hear it the other
// way round: the copy is incomplete, and nothing is proved against anyone.
type Findings struct {
	// Proved are wrong whatever the board did. Those that ended something come first.
	Proved []protocols.Fault
	// Doubts could be honest posts that the board misplaced. They are in log order.
	Doubts []protocols.Fault
	// Count is that of the proved faults. It takes in those that the report
	// leaves out, unless they might be doubts.
	Count int
}

// SortFaults sorts the faults that a report lists.
func SortFaults(report *protocols.Report) (f Findings) {
	var harmless []protocols.Fault
	for _, fault := range report.Faults {
		switch {
		case fault.OrBoard:
			f.Doubts = append(f.Doubts, fault)
		case fault.Fatal:
			f.Proved = append(f.Proved, fault)
		default:
			harmless = append(harmless, fault)
		}
	}
	f.Proved = append(f.Proved, harmless...)
	if f.Count = len(f.Proved); f.Doubts == nil {
		f.Count = report.FaultCount
	}
	return f
}

// Gap says in a clause what is wrong with the copy, or is empty if nothing is.
func (f Findings) Gap() string {
	if len(f.Doubts) == 0 {
		return ""
	}
	for _, doubt := range f.Doubts {
		if strings.Contains(doubt.Check, "history") {
			return "a post is missing from this copy, or out of place"
		}
	}
	return "a post is out of place in this copy"
}

// Derailed reports whether the parties have gone on along a history that this
// copy lacks, so that those who seem awaited in it may long have posted. It
// takes two authors, or one liar could hide for whom an election waits.
func (f Findings) Derailed() bool {
	return slices.ContainsFunc(f.Doubts, func(doubt protocols.Fault) bool { return doubt.Author != f.Doubts[0].Author })
}

// Explain gives the evidence for [Findings.Gap], in sentences that name nobody.
func (f Findings) Explain() []string {
	if len(f.Doubts) == 0 {
		return nil
	}
	first := f.Doubts[0]
	evidence := fmt.Sprintf("Post %d cannot be checked: %s.", first.Position, first.Check)
	switch later := len(f.Doubts) - 1; {
	case later == 1:
		evidence += " Nor can one later post."
	case later > 1:
		evidence += fmt.Sprintf(" Nor can %d later posts.", later)
	}
	return []string{
		evidence,
		"A board that drops or reorders one post does this to honest parties. An author could also fake it, so it proves nothing against anyone.",
		"Audit another party's copy, and compare the running hashes.",
	}
}
