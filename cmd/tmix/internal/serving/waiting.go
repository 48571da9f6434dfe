package serving

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// A request is something that waits for an operator, in plain words.
type request struct {
	ID       string   `json:"id"`
	Summary  string   `json:"summary"`
	Details  []string `json:"details"`
	Risks    []string `json:"risks"`
	Decision string   `json:"decision,omitempty"` // made, and not yet posted
	Votes    votes    `json:"votes"`
}

func listWaiting(a *cli.App, d *desk) error {
	requests, page, report := []request{}, new(view.Text), d.machine.Report()
	var queries *queryDescriber
	for _, instance := range d.waiting() {
		if err := d.home.Show(d.machine, instance); err != nil {
			return err
		}
		var r request
		if instance == protocols.Mix {
			r = describeClose(report, agent.FindLookAlikes(d.machine))
		} else {
			if queries == nil {
				queries = newQueryDescriber(d.machine)
			}
			i := slices.IndexFunc(report.Queries, func(q protocols.QueryReport) bool { return q.ID.String() == instance })
			r = queries.describe(report.Queries[i])
		}
		r.Votes = votesOn(d.machine.Status(instance))
		var err error
		if r.Decision, err = d.decision(instance); err != nil {
			return err
		}
		if len(requests) > 0 {
			page.Line("")
		}
		requests = append(requests, r)
		r.write(page)
	}
	if len(requests) == 0 {
		a.Console.Say("nothing waits for a decision by %s", d.server)
	}
	return a.Print(requests, page)
}

func (r request) write(page *view.Text) {
	page.Line("%s", r.ID).Line("  %s", r.Summary)
	for _, detail := range r.Details {
		page.Line("    %s", detail)
	}
	page.Line("  What it could give away:")
	for _, risk := range r.Risks {
		page.Line("    %s", risk)
	}
	page.Line("  %s", r.Votes)
	if r.Decision != "" {
		page.Line("  It is already %s, and waits for tmix serve to post that.", r.Decision)
	} else {
		page.Line("  Decide with: tmix approve %.16s, or tmix deny %.16s", r.ID, r.ID)
	}
}

func describeClose(report *protocols.Report, lookAlikes []agent.LookAlikes) request {
	r := request{
		ID: view.CloseID,
		Summary: fmt.Sprintf("The organiser has closed intake, with %s accepted and %d rejected.",
			english.Counted(report.Accepted, "row"), len(report.Rejected)),
		Risks: []string{
			fmt.Sprintf("The accepted rows' records become public, each hidden among %d.", report.Accepted),
			"Every row that was left out makes that crowd smaller. A denied close ends the mixnet.",
		},
	}
	for _, submitter := range report.Submitters {
		r.Details = append(r.Details, view.DescribeSubmitter(submitter))
	}
	for _, set := range view.FirstOf(view.DescribeLookAlikes(lookAlikes), 20) {
		r.Details = append(r.Details, view.LookAlikeHeading+": "+set)
	}
	for _, line := range view.DescribeWithdrawals(report.Withdrawals) {
		r.Details = append(r.Details, "Withdrawn: "+line)
	}
	for _, concern := range report.Concerns {
		r.Details = append(r.Details, "It waits because "+concern+".")
	}
	return r
}

// A queryDescriber goes by the rows and classes in a query's post, never by
// the querier's account of them.
type queryDescriber struct {
	machine  *protocols.Machine
	lists    querier.Lists
	spent    int // queries, with those that wait
	crowds   policy.Crowds
	summary  policy.Summary
	together []string // what all those queries can show
}

func newQueryDescriber(m *protocols.Machine) *queryDescriber {
	d := &queryDescriber{machine: m, spent: len(m.Spent())}
	d.lists, _ = querier.ListsOf(m)
	d.crowds, d.summary = policy.Summarise(len(d.lists.Inputs.Rows), m.Spent())
	if d.spent > 1 {
		d.together = d.lists.ShowTogether("their queriers", m.Spent())
	}
	return d
}

func (d *queryDescriber) describe(query protocols.QueryReport) request {
	const mostShown = 20
	asking, _ := d.machine.Request(query.ID)
	asked, noun, verb, crowds := d.lists.Inputs, "input", "became", d.crowds.Inputs
	if asking.Kind == policy.TraceOut {
		asked, noun, verb, crowds = d.lists.Outputs, "output", "came from", d.crowds.Outputs
	}
	r := request{ID: query.ID.String(), Summary: fmt.Sprintf("%s asks for a trace %s about %s (%s).",
		query.Querier, query.Kind, english.Counted(query.Asked, noun), view.DescribeProof(query.Proof))}
	r.Details = append(r.Details, fmt.Sprintf("Asked about: %s %s", asked.Key(),
		english.Some(len(asking.Asked), mostShown, func(i int) string { return asked.KeyOf(asking.Asked[i]) })))
	if asking.Proof == protocols.ByCount {
		r.Details = append(r.Details, fmt.Sprintf("It would learn how many of them %s each of these classes:", verb))
	} else {
		r.Details = append(r.Details, fmt.Sprintf("It would learn which of these %d classes each of them %s:", query.Classes, verb))
	}
	for _, class := range view.FirstOf(d.machine.DescribeClasses(asking), mostShown) {
		r.Details = append(r.Details, "  "+class)
	}

	least := len(crowds)
	for _, row := range asking.Asked {
		least = min(least, crowds[row])
	}
	rules := d.machine.Manifest().Policy
	for _, words := range d.lists.Shows(query.Querier, asking) {
		r.Risks = append(r.Risks, "It "+words+".")
	}
	for _, words := range d.together {
		r.Risks = append(r.Risks, "Together, the queries so far "+words+".")
	}
	r.Risks = append(r.Risks,
		fmt.Sprintf("Counting the %s spent so far, this one included, and at worst:", english.Counted(d.spent, "query")),
		fmt.Sprintf("a row that it asks about is narrowed to a crowd of %s (min_crowd_asked = %d);", english.Counted(least, "possible partner"), rules.MinCrowdAsked),
		fmt.Sprintf("the least crowd of any row is %d (min_crowd = %d), for %s.", d.summary.Least, rules.MinCrowd, view.DescribeLeast(d.summary, d.lists.Inputs)),
	)
	if d.summary.Least == 1 {
		r.Risks = append(r.Risks, "A crowd of 1 links an input to its very record.")
	}
	if asking.Proof != protocols.BySignature {
		r.Risks = append(r.Risks, "The querier can make this answer public.")
	}
	return r
}
