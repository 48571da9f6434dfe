package page

import (
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

const mostFaults = 25

type faults struct {
	some[protocols.Fault] // those that a signature proves

	Proved      int
	Gap         string
	Explanation []string
}

func (f *Facts) faults() faults {
	findings := view.SortFaults(f.Report)
	all := faults{some: first(findings.Proved, mostFaults), Proved: findings.Count, Gap: sentence(findings.Gap()), Explanation: findings.Explain()}
	all.LeftOut = findings.Count - len(all.Shown) // the report, too, leaves some out
	return all
}

func culprits(faults []protocols.Fault) (names []string) {
	for _, fault := range faults {
		if fault.Author != "" && !slices.Contains(names, fault.Author) {
			names = append(names, fault.Author)
		}
	}
	return names
}

func (f *Facts) atFault(name string) bool {
	return slices.ContainsFunc(f.Faults, func(fault protocols.Fault) bool { return fault.Author == name && !fault.OrBoard })
}
