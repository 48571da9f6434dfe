package view

import (
	"fmt"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

// What a receipt can read.
const (
	Accepted  = "accepted"
	Rejected  = "rejected"
	Withdrawn = "withdrawn"
	Absent    = "absent"
)

// A Fate is what became of the row with some receipt.
type Fate struct {
	Status string
	Row    protocols.Submitted // unless it is absent
	// Near is a receipt on the board that is one slip from an absent one.
	Near string

	// An accepted row is Fixed once nothing can take it off the input list, and
	// Counted once the mix is done.
	Fixed, Counted bool
	// Provisional is set while its submitter could yet withdraw it.
	Provisional bool
	// Reason is the submitter's, for a withdrawn row.
	Reason string
	// AskedBy holds the queries that the policy allowed, and that name the row.
	AskedBy []protocols.QueryReport
}

// String is the fate as a sentence's predicate, for a subject such as "the row".
func (f Fate) String() string {
	switch {
	case f.Status == Absent && f.Near != "":
		return fmt.Sprintf("is not on the board, but %s is, which is one slip away: check what you typed", f.Near)
	case f.Status == Absent:
		return "is not on the board"
	case f.Status == Rejected:
		return "was rejected: " + f.Row.Rejected
	case f.Status == Withdrawn:
		return fmt.Sprintf("was withdrawn by %s, and does not count; the reason given is %q", f.Row.Submitter, f.Reason)
	case f.Provisional:
		return "is accepted so far, and is not counted yet: that is provisional until the close, since it can be withdrawn"
	case !f.Fixed:
		return "is accepted so far, and is not counted yet: the input list is not fixed"
	case !f.Counted:
		return "is on the final input list, and is not counted yet: the mix is not done"
	case f.AskedBy == nil:
		return "was counted, and no query has asked about it"
	default:
		return "was counted, and was asked about by " + english.Some(len(f.AskedBy), 5, func(i int) string {
			q := f.AskedBy[i]
			if q.State == protocols.Denied { // a reader that skips the queries knows no other end
				return fmt.Sprintf("%s (query %s, %s)", q.Querier, q.ID.Short(), q.State)
			}
			return fmt.Sprintf("%s (query %s)", q.Querier, q.ID.Short())
		})
	}
}
