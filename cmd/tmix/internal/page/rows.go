package page

import (
	"slices"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

const (
	mostStations    = 40
	mostGroups      = 2 // public columns
	mostLookAlikes  = 10
	mostWithdrawals = 20
	mostReasons     = 8
	mostRejected    = 25
)

// stations say where the rows came from.
type stations struct {
	some[station]
	LookAlikes some[string]
	Groups     []tally // of the accepted rows' public columns
}

type station struct {
	protocols.SubmitterReport
	Accepted, Rejected, Withdrawn int
}

func (f *Facts) stations() (s stations) {
	rejected, withdrawn := map[string]int{}, map[string]int{}
	for _, row := range f.Rejected {
		rejected[row.Submitter]++
	}
	for _, withdrawal := range f.Withdrawals {
		withdrawn[withdrawal.Submitter] += len(withdrawal.Rows)
	}
	var all []station
	for _, submitter := range f.Submitters {
		lost, taken := rejected[submitter.Name], withdrawn[submitter.Name]
		all = append(all, station{submitter, submitter.Rows - lost - taken, lost, taken})
	}
	s.some = pick(all, mostStations, func(s station) bool { return !s.SignedOff }, func(s station) bool { return s.Rejected > 0 })

	alike := first(f.LookAlikes, mostLookAlikes)
	s.LookAlikes = some[string]{view.DescribeLookAlikes(alike.Shown), alike.LeftOut}

	for c, name := range f.Manifest.Public {
		counts := countFew(f.Rows, func(row *protocols.Submitted) (string, bool) {
			if row.Rejected != "" {
				return "", false
			}
			return row.Public[c], true
		})
		if column, worth := newTally(name, counts, f.Accepted); worth {
			if s.Groups = append(s.Groups, column); len(s.Groups) == mostGroups {
				break
			}
		}
	}
	return s
}

// rejected are the rows that do not count.
type rejected struct {
	Reasons some[count] // only if the rows are too many to list
	Rows    some[protocols.Submitted]
}

func (f *Facts) rejected() rejected {
	r := rejected{Rows: first(f.Rejected, mostRejected)}
	r.Rows.Shown = slices.Clone(r.Rows.Shown) // or the view would hold them all
	if r.Rows.LeftOut > 0 {
		reasons := map[string]int{}
		for _, row := range f.Rejected {
			reasons[row.Rejected]++
		}
		r.Reasons = first(commonestFirst(reasons), mostReasons)
	}
	return r
}

// A withdrawal is rows that a submitter took back.
type withdrawal struct {
	Submitter, Reason string
	Position          int
	Rows, Replaced    string // their ids
}

func (f *Facts) withdrawals() some[withdrawal] {
	listed := first(f.Withdrawals, mostWithdrawals)
	all := some[withdrawal]{LeftOut: listed.LeftOut}
	for _, w := range listed.Shown {
		all.Shown = append(all.Shown, withdrawal{w.Submitter, w.Reason, w.Position, idsOf(w.Rows), idsOf(w.Replacements)})
	}
	return all
}

func idsOf(rows []protocols.Submitted) string {
	var ids []string
	for _, row := range rows {
		ids = append(ids, text(24, row.ID))
	}
	return inWords(ids, mostNames)
}
