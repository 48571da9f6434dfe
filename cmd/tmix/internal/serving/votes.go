package serving

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
)

// votes say how near an undecided instance is to either end.
type votes struct {
	Approvals int      `json:"approvals_needed"` // so many more start it
	Denials   int      `json:"denials_needed"`   // so many more end it
	Undecided []string `json:"undecided"`
}

func votesOn(status protocols.Status) votes {
	v := votes{Approvals: status.Needed, Undecided: status.Awaited}
	if v.Approvals == 0 {
		v.Approvals = len(status.Awaited)
	}
	v.Denials = len(status.Awaited) - v.Approvals + 1
	return v
}

func (v votes) String() string {
	start := fmt.Sprintf("It needs %s, from %s.", english.Counted(v.Approvals, "more approval"), strings.Join(v.Undecided, ", "))
	if v.Denials == 1 {
		return start + " One denial now ends it."
	}
	return start + fmt.Sprintf(" A denial is a vote: it takes %d more to end it, and if enough others approve, this server works on it too.", v.Denials)
}

// warnOfDenial says what denying the close would do.
func (d *desk) warnOfDenial() string {
	mixnet, rows := view.MixnetName(d.machine.Manifest()), english.Counted(d.machine.Report().Accepted, "accepted row")
	if others := votesOn(d.machine.Status(protocols.Mix)).Denials - 1; others > 0 {
		return fmt.Sprintf("This is a final vote against the close. With %s, mixnet %s ends for good, and its %s would never be mixed or counted.",
			english.Counted(others, "more denial"), mixnet, rows)
	}
	return fmt.Sprintf("A denied close ends mixnet %s for good: its %s would never be mixed or counted.", mixnet, rows)
}

// decidedByOthers returns "approved" or "denied" if the operators have settled an
// instance, in a mixnet where they can without this one. Otherwise it returns "".
func (d *desk) decidedByOthers(instance string) string {
	manifest, state := d.machine.Manifest(), d.machine.Status(instance).State
	manual := manifest.Policy.Manual
	if instance == protocols.Mix {
		manual = len(d.machine.Report().Concerns) > 0
	}
	_, undecided := d.machine.Undecided(instance)
	switch {
	case manifest.Quorum() == len(manifest.Servers) || !manual || undecided:
		return ""
	case state == protocols.Denied:
		return decisionWord(false)
	case slices.Contains([]protocols.State{protocols.Refused, protocols.TooFewRows}, state):
		return ""
	}
	return decisionWord(true)
}

// reportLate answers a decision that the others did not wait for. One that
// agrees with them is no error, or a script for all operators would fail by chance.
func reportLate(a *cli.App, id, title, decision, outcome string) error {
	if decision != outcome {
		return cli.Refused("it is too late: enough other operators have %s %s, and that is final", outcome, title)
	}
	return a.Print(map[string]any{"id": id, "decision": decision, "late": true},
		new(view.Text).Line("enough other operators have %s %s already, so there is nothing to post", outcome, title))
}
