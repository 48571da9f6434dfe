package page

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/wire"
)

// mostParties leaves room for the organiser, every server, and some others.
const mostParties = 28

type parties struct {
	some[party]
	Policy         wire.Policy
	DefaultModulus bool
}

type party struct {
	Name, Roles, Key string
	Notes            []string
}

// listedParties returns those that have a line in the table and a lane in the
// timeline, in the manifest's order. Only submitters and queriers can be so
// many that some are left out.
func (f *facts) listedParties() some[wire.Identity] {
	notable := map[string]bool{}
	for _, fault := range f.Faults {
		notable[fault.Author] = true
	}
	for _, query := range f.Queries {
		notable[query.Querier] = true
	}
	return pick(f.manifest.Parties(), mostParties, func(id wire.Identity) bool {
		return notable[id.Name] || f.manifest.Roles(id.Name).Has(wire.Organiser|wire.Server)
	})
}

func (f *facts) parties() parties {
	listed := f.listedParties()
	p := parties{Policy: f.manifest.Policy, DefaultModulus: bytes.Equal(f.manifest.Modulus, residue.DefaultModulus().Bytes())}
	p.LeftOut = listed.LeftOut
	for _, id := range listed.Shown {
		p.Shown = append(p.Shown, party{id.Name, f.manifest.Roles(id.Name).String(), id.Fingerprint(), f.notesOn(id)})
	}
	return p
}

func (f *facts) notesOn(id wire.Identity) (notes []string) {
	roles := f.manifest.Roles(id.Name)
	if roles.Has(wire.Organiser) {
		notes = append(notes, "Set the terms, and closes intake.")
	}
	if roles.Has(wire.Server) {
		notes = append(notes, fmt.Sprintf("Shuffle %d of %d.", slices.Index(f.manifest.Servers, id)+1, len(f.manifest.Servers)))
	}
	for _, submitter := range f.Submitters {
		if submitter.Name == id.Name && submitter.SignedOff {
			notes = append(notes, "Posted "+counted(submitter.Rows, "row")+", and signed off.")
		} else if submitter.Name == id.Name {
			notes = append(notes, "Posted "+counted(submitter.Rows, "row")+", and has not signed off.")
		}
	}
	if roles.Has(wire.Querier) {
		notes = append(notes, rights(f.manifest.Policy, id.Name))
	}
	return notes
}

// rights says what the policy lets a querier ask.
func rights(policy wire.Policy, name string) string {
	i := slices.IndexFunc(policy.Queriers, func(q wire.QuerierPolicy) bool { return q.Name == name })
	if i < 0 || !policy.Queriers[i].TraceIn && !policy.Queriers[i].TraceOut {
		return "May ask nothing."
	}
	q := policy.Queriers[i]
	var kinds, limits []string
	if q.TraceIn {
		kinds = append(kinds, "in")
	}
	if q.TraceOut {
		kinds = append(kinds, "out")
	}
	if q.MaxQueries != wire.NoLimit {
		limits = append(limits, "at most "+counted(q.MaxQueries, "query"))
	}
	if q.MaxAsked != wire.NoLimit {
		limits = append(limits, "about at most "+counted(q.MaxAsked, "row"))
	}
	if len(q.WholeGroups) > 0 {
		limits = append(limits, "never splitting a group of "+inWords(quoted(q.WholeGroups), 3))
	}
	for _, distinct := range q.MinDistinct {
		limits = append(limits, fmt.Sprintf("leaving %s of “%s”", counted(distinct.Least, "possible value"), distinct.Column))
	}
	return strings.Join(append([]string{"May trace " + inWords(kinds, 2)}, limits...), ", ") + "."
}

func quoted(names []string) (all []string) {
	for _, name := range names {
		all = append(all, "“"+name+"”")
	}
	return all
}
