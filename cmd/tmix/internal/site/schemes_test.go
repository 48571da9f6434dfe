package site

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func TestThresholdMixFinishesInSpiteOfACheat(t *testing.T) {
	e := watch(t, mixtest.NewThreshold(t))
	e.Submit(ballots())
	e.Close()
	e.readOn()
	e.wantPage("/", "Any 3 of the 4 servers", "1 server may be lost", "3 servers must collude, or 2 servers and the board’s host",
		"Waiting for any one of ann, bob, cy and dee.", "!modulus", "!Turn 1")

	_, head := e.follower.Machine().Head()
	step := e.follower.Machine().Status(protocols.Mix).Step
	post := func(author, step string) {
		slot := wire.Slot{Author: author, Instance: protocols.Mix, Step: step}
		mixtest.Check(t, e.Store(e.Sign(wire.Draft{Slot: slot, Basis: head, Body: wire.EncodeFields(nil)})))
	}
	e.Down = []string{"dee"}
	post("dee", step)
	e.Serve()
	post("dee", "open")
	for _, id := range []string{"v0", "v1"} {
		e.trace(querier.Question{Kind: policy.TraceIn, Ask: []querier.Selector{{Values: []string{id}}}, By: []string{"vote"}, Proof: protocols.ByLabel})
	}
	e.readOn()
	e.wantPage("/", "Result proved, but someone misbehaved", ">dee is at fault.", "complete and correct", "this stopped nothing", "66.7%", "See 1 fault,",
		`<rect class="claim"`, `<rect class="late"`, "A late post is no fault", "Together, the answers can tell someone who has them all the vote of up to 2 voters.")
	e.wantPage("/status.json", `"ok":false`, `"result_verified":true`)
	e.wantPage(lookUp(e.receipt("v3")), "<h1>Counted")
}

func TestThresholdCopyWithAGapAccusesNobody(t *testing.T) {
	net := mixtest.NewThreshold(t).Mix(ballots())
	messages := net.Board.Messages()
	for dropped := range len(messages) - 1 {
		net.Show(slices.Delete(slices.Clone(messages), dropped, dropped+1))
		e := watch(t, net)
		e.readOn()
		e.wantPage("/", "!at fault", `!class="blamed"`)
	}
}

func TestWithdrawnBallot(t *testing.T) {
	e := watch(t, mixtest.NewThreshold(t, func(terms *wire.Terms) { terms.Corrections = true }))
	e.Submit(ballots())
	e.readOn()
	old := e.receipt("v0")
	e.wantPage(lookUp(old), "<h1>Accepted", "provisional")
	e.wantPage("/", "No row was withdrawn.")

	mixtest.Check(t, e.Do("north", func(north *agent.Agent) error {
		replacement, err := north.Machine().EncryptFor("north", ballots()[:1])
		if err != nil {
			return err
		}
		draft, err := north.Party().Withdraw([]string{old, e.receipt("v1")}, "voted <twice>", replacement)
		if err == nil {
			_, err = north.Post(t.Context(), draft, nil)
		}
		return err
	}))
	e.readOn()
	e.wantPage(lookUp(old), "<h1>Withdrawn", "does not count", "voted <twice>", "!rejected")
	e.wantPage("/", "“voted <twice>” Replaced with new rows for v0.", `"accepted">5<`, `"rejected">0<`, `"withdrawn">2<`, "No row was rejected.")
	if inputs := e.get("/inputs.csv", http.StatusOK); strings.Contains(inputs, "v1,") || strings.Count(inputs, "v0,") != 1 {
		t.Errorf("the inputs are %q", inputs)
	}

	e.Close()
	e.readOn()
	e.wantPage("/", "needs the approval of the operators of any 3 of ann, bob, cy and dee")
	e.wantPage(lookUp(e.receipt("v0")), "<h1>Accepted", "!provisional")
}
