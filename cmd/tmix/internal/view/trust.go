package view

import (
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/wire"
)

// Trust is what a mixnet's scheme asks of its servers.
type Trust struct {
	Scheme    string `json:"scheme"`              // "paper" or "threshold"
	Threshold int    `json:"threshold,omitempty"` // as in the manifest
	MayBeLost int    `json:"may_be_lost"`         // once the keys are made
	// ToLink is how many servers must collude to link a ballot. ToLinkWithBoard
	// is how many must, if the board's host shows different servers different logs.
	ToLink          int `json:"collude_to_link"`
	ToLinkWithBoard int `json:"collude_with_board_host"`
}

func TrustOf(terms wire.Terms) Trust {
	m, t := len(terms.Servers), terms.Quorum()
	trust := Trust{Scheme: "paper", Threshold: terms.Threshold, MayBeLost: m - t, ToLink: t, ToLinkWithBoard: 2*t - m}
	if terms.Threshold > 0 {
		trust.Scheme = "threshold"
	}
	return trust
}

// Write says it in plain words.
func (t Trust) Write(page *Text) {
	servers := t.ToLink + t.MayBeLost
	switch {
	case t.Threshold == 0:
		page.Line("Scheme: the paper's. Every server is needed, for the mix and for every query, so none may be lost.")
		page.Line("  With init --threshold T, any T of them would do.")
	case t.MayBeLost == 0:
		page.Line("Scheme: threshold, %d of %d. Every server is needed, so none may be lost.", t.Threshold, servers)
	default:
		page.Line("Scheme: threshold, %d of %d. All make the keys; after that, %s may be lost.", t.Threshold, servers, english.Counted(t.MayBeLost, "server"))
	}
	if t.MayBeLost == 0 {
		page.Line("  To link a ballot, all %d servers must collude, even with the board's host.", servers)
	} else {
		page.Line("  To link a ballot, %d servers must collude, or %s and the board's host.", t.ToLink, english.Counted(t.ToLinkWithBoard, "server"))
	}
}
