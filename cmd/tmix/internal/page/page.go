// Package page writes a mixnet as web pages, for a reader who is no
// cryptographer: the audit page, which is one file with no script, and the
// pages of the public site. They are made of the same parts, and fetch nothing
// from elsewhere.
//
// [Gather] takes the facts from a machine, and [Facts.View] turns them into a
// view, with a file for each section. The templates lay a view out. Every list
// in a view is bounded, and counts what it leaves out. A view holds users' text
// as it came: the templates pass it through the function "text".
package page

import (
	"cmp"
	"io"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

// A View is what the pages show. It is small, whatever the size of the mixnet,
// and never changes, so any number of goroutines may write it.
type View struct {
	Title       string // the mixnet's own, or else a word for it
	Report      summary
	Mixed       bool
	Announced   *view.Announced
	Verdict     verdict
	Phases      []phase
	Awaited     string // as a sentence
	Tallies     tallies
	Paper       *onPaper
	Stations    stations
	Rejected    rejected
	Corrections bool
	Withdrawals some[withdrawal]
	Queries     some[query]
	Crowds      crowds
	Parties     parties
	Timeline    timeline
	Faults      faults
}

// A summary is a report, with counts in place of the lists that grow.
type summary struct {
	protocols.Report
	RejectedRows, QueryCount int
}

// View works out what the pages show. It may ask the machine, so it must be
// called before that reads on.
func (f *Facts) View() *View {
	v := &View{
		Title: cmp.Or(f.Manifest.Title, f.Caption, "Mixnet "+f.Fingerprint[:9]), Announced: f.Announced,
		Report: summary{*f.Report, len(f.Rejected), len(f.Queries)}, Mixed: f.mixed(),
		Verdict: f.verdict(), Phases: f.phases(), Awaited: f.waitingFor(), Tallies: f.tallies(), Paper: f.onPaper(), Stations: f.stations(),
		Rejected: f.rejected(), Corrections: f.Manifest.Corrections, Withdrawals: f.withdrawals(),
		Queries: f.queries(), Crowds: f.crowds(), Parties: f.parties(), Timeline: f.timeline(), Faults: f.faults(),
	}
	v.Report.Rejected, v.Report.Queries, v.Report.Timeline, v.Report.Withdrawals = nil, nil, nil, nil
	return v
}

// WriteAudit writes the audit page.
func (v *View) WriteAudit(w io.Writer) error {
	return templates.ExecuteTemplate(w, "audit.html", sheet{View: v})
}

// A sheet is what a template is given.
type sheet struct {
	*View
	Site    *Visit // nil on the audit page
	Receipt *receipt
}
