package site

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

func lookUp(code string) string { return "/receipt?code=" + url.QueryEscape(code) }

func TestReceiptTellsEachFate(t *testing.T) {
	e := newElection(t)
	e.Submit(ballots())
	e.readOn()
	first, second, unknown := e.receipt("v0"), e.receipt("v1"), protocols.Receipt([]byte("never posted"))
	e.wantPage("/receipt", "<h1>Find your ballot", "<form")
	e.wantPage(lookUp(first), "<h1>Accepted", "is not counted yet", "north posted it in post 3, with the id “v0”")
	e.wantPage(lookUp(unknown), "<h1>Absent", "may not have posted it yet", "!Did you mean")

	// A second ballot under an id that is taken.
	mixtest.Check(t, e.Do("north", func(north *agent.Agent) error {
		encrypted, err := north.Machine().Encrypt(ballots()[:1])
		if err != nil {
			return err
		}
		draft, _, err := north.Party().Submit(encrypted)
		if err == nil {
			_, err = north.Post(t.Context(), draft, nil)
		}
		return err
	}))
	e.Close()
	e.Serve()
	e.trace(querier.Question{Kind: policy.TraceIn, Ask: []querier.Selector{{Values: []string{"v1"}}}, By: []string{"vote"}, Proof: protocols.ByLabel})
	e.readOn()
	e.wantPage(lookUp(e.receipt("v0")), "<h1>Rejected", "repeated id")
	e.wantPage(lookUp(" "+strings.ToLower(strings.ReplaceAll(first, "-", " "))+"\n"), "<h1>Counted", "Your ballot was counted, and no query has asked about it.")
	e.wantPage(lookUp(second), "<h1>Counted", "was asked about by court", "!Amber")
	e.wantPage("/", "court asked for the vote of input v1.", "tells court the vote of 1 voter", "All 2 servers are needed", "modulus")
	if inputs := e.get("/inputs.csv", http.StatusOK); strings.Count(inputs, "v0,") != 1 || strings.Count(inputs, "\n") != 7 {
		t.Errorf("the inputs are %q", inputs)
	}

	slip := "0" + first[1:]
	if slip == first {
		slip = "1" + first[1:]
	}
	e.wantPage(lookUp(slip), "<h1>Absent", `Did you mean <a href="./receipt?code=`+first, "!tell the organiser")
	e.wantPage(lookUp(unknown), "No ballot with this receipt is on the board.", "tell the organiser")
	if body := e.get(lookUp(first[1:]), http.StatusBadRequest); !strings.Contains(body, "That is no receipt") || !strings.Contains(body, "<code>"+first) {
		t.Error("a receipt that lacks a character is not offered whole")
	}

	// A mirror that is behind must not declare a ballot lost.
	e.link.Store(page.Lost)
	e.wantPage(lookUp(unknown), "lost the board", "may not be all of the board", "!tell the organiser")
}
