package page

import (
	"cmp"
	"slices"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

const (
	mostQueries  = 30
	mostShown    = 3 // things that one query gives away
	mostRevealed = 5
	mostClasses  = 15 // in a revealed answer
	mostKeys     = 12 // in one class of it
)

type query struct {
	protocols.QueryReport
	Question      *question
	Kind, Outcome string // Kind is a class in page.css
	Shows         []string
	Answer        *revealed
}

// A revealed answer says where the asked rows' partners are.
type revealed struct {
	Asked, Partners string // "Outputs" and "Came from", or the reverse
	some[finding]
}

// A finding is the asked rows whose partners are in one class.
type finding struct {
	Class string
	Count int
	Rows  string // empty for a count, which does not tell
}

func (f *Facts) queries() some[query] {
	reports := pick(f.Queries, mostQueries, func(q protocols.QueryReport) bool { return q.Revealed != nil || q.State == protocols.Failed })
	all, answers := some[query]{LeftOut: reports.LeftOut}, 0
	for _, report := range reports.Shown {
		q := query{QueryReport: report, Question: f.question(report), Shows: first(f.Shows[report.ID], mostShown).Shown}
		q.Kind, q.Outcome = outcome(report)
		if report.Revealed != nil && answers < mostRevealed {
			q.Answer = f.reveal(report)
			answers++
		}
		all.Shown = append(all.Shown, q)
	}
	return all
}

func outcome(q protocols.QueryReport) (kind, words string) {
	switch {
	case q.Revealed != nil:
		return "passed", "Revealed and verified"
	case q.State == protocols.Done:
		return "private", "Answered in private"
	case q.State == protocols.Refused:
		return "stopped", "Refused by the policy"
	case q.State == protocols.Denied:
		return "stopped", "Denied by an operator"
	case q.State == protocols.Failed:
		return "failed", "Failed"
	default:
		return "waiting", "Under way"
	}
}

func (f *Facts) reveal(q protocols.QueryReport) *revealed {
	request, _ := f.Asks.Request(q.ID)
	classes := f.question(q).classes
	r := &revealed{Asked: "Inputs", Partners: "Ended up in"}
	if request.Kind == policy.TraceOut {
		r.Asked, r.Partners = "Outputs", "Came from"
	}
	if q.Proof == protocols.ByCount {
		r.Shown = []finding{{Class: classes[1], Count: q.Revealed.Count}, {Class: classes[0], Count: q.Asked - q.Revealed.Count}}
		return r
	}
	members := make([][]string, len(classes))
	for i, class := range q.Revealed.Classes {
		members[class] = append(members[class], f.keyOf(request.Kind, request.Asked[i]))
	}
	var findings []finding
	for class, keys := range members {
		if len(keys) > 0 {
			findings = append(findings, finding{classes[class], len(keys), inWords(keys, mostKeys)})
		}
	}
	slices.SortStableFunc(findings, func(a, b finding) int { return cmp.Compare(b.Count, a.Count) })
	r.some = first(findings, mostClasses)
	return r
}
