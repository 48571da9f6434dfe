package page

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/wire"
)

// mostParties leaves room for the organiser, every server, and some others.
const mostParties = 28

type parties struct {
	some[party]
	Policy     wire.Policy
	OwnModulus bool
	Trust      view.Trust
	Servers    int
}

type party struct {
	Name, Roles, Key string
	Notes            []string
}

// listedParties returns those that have a line in the table and a lane in the
// timeline, in the manifest's order. Only submitters and queriers can be so
// many that some are left out.
func (f *Facts) listedParties() some[wire.Identity] {
	asked := map[string]bool{}
	for _, query := range f.Queries {
		asked[query.Querier] = true
	}
	return pick(f.Manifest.Parties(), mostParties,
		func(id wire.Identity) bool { return f.Manifest.Roles(id.Name).Has(wire.Organiser | wire.Server) },
		func(id wire.Identity) bool { return asked[id.Name] },
		func(id wire.Identity) bool { return f.atFault(id.Name) })
}

func (f *Facts) parties() parties {
	listed := f.listedParties()
	p := parties{Policy: f.Manifest.Policy, OwnModulus: view.HasOwnModulus(f.Manifest.Terms), Trust: view.TrustOf(f.Manifest.Terms), Servers: len(f.Manifest.Servers)}
	p.LeftOut = listed.LeftOut
	for _, id := range listed.Shown {
		p.Shown = append(p.Shown, party{id.Name, f.Manifest.Roles(id.Name).String(), id.Fingerprint(), f.notesOn(id)})
	}
	return p
}

func (f *Facts) notesOn(id wire.Identity) (notes []string) {
	roles := f.Manifest.Roles(id.Name)
	if roles.Has(wire.Organiser) {
		notes = append(notes, "Set the terms, and closes intake.")
	}
	if roles.Has(wire.Server) && f.Manifest.Threshold > 0 {
		notes = append(notes, "Holds a share of the keys.")
	} else if roles.Has(wire.Server) {
		notes = append(notes, fmt.Sprintf("Turn %d of %d in the mix.", slices.Index(f.Manifest.Servers, id)+1, len(f.Manifest.Servers)))
	}
	if roles.Has(wire.Submitter) {
		notes = append(notes, "Posts encrypted rows.")
	}
	if roles.Has(wire.Querier) {
		notes = append(notes, rights(f.Manifest.Policy, id.Name))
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
		limits = append(limits, counted(q.MaxQueries, "query"))
	}
	if q.MaxAsked != wire.NoLimit {
		limits = append(limits, counted(q.MaxAsked, "row"))
	}
	words := "May trace " + inWords(kinds, 2)
	if limits != nil {
		words += ", up to " + inWords(limits, 2)
	}
	if len(q.WholeGroups) > 0 {
		words += ", keeping each " + inWords(quoted(q.WholeGroups), 3) + " whole"
	}
	for _, distinct := range q.MinDistinct {
		words += fmt.Sprintf(", leaving %s of “%s”", counted(distinct.Least, "possible value"), distinct.Column)
	}
	return words + "."
}

func quoted(names []string) (all []string) {
	for _, name := range names {
		all = append(all, "“"+name+"”")
	}
	return all
}
