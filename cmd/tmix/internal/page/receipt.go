package page

import (
	"fmt"
	"io"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

// A receipt is the answer to a voter who looks one up.
type receipt struct {
	Typed    string
	Near     string // a receipt on the board that is one slip away
	Kind     string // a verdict's
	Title    string // empty if nothing was typed
	Sentence string
	Details  []string
}

// WriteReceipt writes the page that tells a voter what became of their ballot.
func (v *View) WriteReceipt(w io.Writer, visit Visit, typed string, fate view.Fate) error {
	var r receipt
	switch {
	case typed == "":
	case !view.IsReceipt(typed):
		// A slip must not pass for a lost ballot.
		r = receipt{Kind: "stopped", Title: "That is no receipt", Sentence: "A receipt has four groups of five letters and digits, so please check what you typed."}
	case fate.Status == view.Absent:
		r = v.absent(visit, fate)
	default:
		r = v.present(fate)
	}
	if r.Typed, r.Near = typed, fate.Near; typed != "" && v.Faults.Gap != "" {
		r.Details = append(r.Details, v.Faults.Gap+" So ask another mirror too.")
	}
	return templates.ExecuteTemplate(w, "receipt.html", sheet{View: v, Site: &visit, Receipt: &r})
}

func (v *View) absent(visit Visit, fate view.Fate) receipt {
	r := receipt{Kind: "stopped", Title: "Absent", Sentence: "No ballot with this receipt is on the board."}
	switch {
	case visit.Behind() || v.Faults.Gap != "":
		r.Sentence = "This receipt is absent from what this mirror has checked, which may not be all of the board."
	case fate.Near != "":
	case v.Report.Phase == protocols.Keys || v.Report.Phase == protocols.Intake:
		r.Details = []string{"Rows are still being taken, so your station may not have posted it yet. Look again later."}
	default:
		r.Kind, r.Details = "failed", []string{"No more rows are taken. If you typed it right, and it is for this election, keep your receipt and tell the organiser."}
	}
	return r
}

func (v *View) present(fate view.Fate) receipt {
	r := receipt{Kind: "waiting", Title: "Accepted", Sentence: "Your ballot " + fate.String() + "."}
	r.Details = []string{fmt.Sprintf("%s posted it in post %s, with the id “%s”.", fate.Row.Submitter, number(fate.Row.Position), text(100, fate.Row.ID))}
	switch {
	case fate.Status == view.Withdrawn:
		r.Kind, r.Title = "stopped", "Withdrawn"
		r.Details = append(r.Details, "If you voted again, check your new receipt. If you did not ask for this, keep your receipt, and tell the organiser.")
	case fate.Status == view.Rejected:
		r.Kind, r.Title = "failed", "Rejected"
		r.Details = append(r.Details, "It does not count. Keep your receipt, and tell your station or the organiser.")
	case fate.Counted:
		r.Kind, r.Title = "passed", "Counted"
		if fate.AskedBy != nil {
			r.Details = append(r.Details, "The front page has each query in words, and says what its answer can tell.")
		} else if v.Report.QueryCount > 0 {
			r.Details = append(r.Details, "A query can also ask about outputs, which bear no receipt. The front page lists every query.")
		}
	case v.Report.Stopped != "":
		r.Kind, r.Title = "stopped", "Accepted, but not counted"
		r.Sentence = "Your ballot was accepted, but the mix has stopped for good, so no ballot is counted."
	case fate.Provisional:
		r.Details = append(r.Details, "Look again after the close.")
	}
	return r
}
