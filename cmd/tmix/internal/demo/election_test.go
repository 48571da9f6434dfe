package demo

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// plainMix returns lists as a mix of rows would leave them.
func plainMix(rows []protocols.Row, terms wire.Terms) querier.Lists {
	lists := querier.Lists{Inputs: querier.Side{Columns: terms.Public}, Outputs: querier.Side{Columns: terms.Record}}
	for _, i := range rand.Perm(len(rows)) {
		lists.Inputs.IDs, lists.Inputs.Rows = append(lists.Inputs.IDs, rows[i].ID), append(lists.Inputs.Rows, rows[i].Public)
	}
	for _, i := range rand.Perm(len(rows)) {
		lists.Outputs.Rows = append(lists.Outputs.Rows, rows[i].Record)
	}
	return lists
}

func TestLuckNeverChangesTheStory(t *testing.T) {
	terms := electionTerms
	terms.Queriers = []wire.Identity{{Name: asker}}
	rules, err := policy.Parse([]byte(electionPolicy()), terms)
	if err != nil {
		t.Fatal(err)
	}
	for range 100 {
		s := &story{election: newElection(), run: &run{}}
		lists := plainMix(s.rows, terms)
		if s.truth, err = newTruth(s.rows, lists); err != nil {
			t.Fatal(err)
		}
		s.disputedRows = s.disputed(lists.Outputs)
		if len(s.paper) != len(s.rows) || len(s.disputedRows) != alteredPer[0]+alteredPer[1] {
			t.Fatalf("%d paper ballots for %d rows, and %d disputed", len(s.paper), len(s.rows), len(s.disputedRows))
		}
		if onPaper, byMachine := tally(slices.Collect(maps.Values(s.paper))), tally(s.machineVotes()); strings.HasPrefix(onPaper, favoured) || !strings.HasPrefix(byMachine, favoured) {
			t.Fatalf("the cheats do not turn %s into a win: %s", onPaper, byMachine)
		}
		if _, err := s.truth.check(s.complaint(), &querier.Result{Keys: []string{s.complainant}, Answers: []string{"no"}}); !errors.Is(err, ErrWrong) {
			t.Fatalf("the ballot of %s was not altered", s.complainant)
		}

		ledger := policy.NewLedger(rules, policy.Lists{Rows: len(s.rows), Public: func(string) []string { return slices.Concat(lists.Inputs.Rows...) }})
		var verdicts []string
		for i, question := range []querier.Question{s.byBooth(protocols.BySignature), s.complaint(), s.byVoter(), s.byBooth(protocols.ByLabel)} {
			plan, err := lists.Plan(question)
			if err != nil {
				t.Fatal(err)
			}
			if refusal := ledger.Judge(asker, plan.Query); refusal != nil {
				verdicts = append(verdicts, refusal.Rule)
				continue
			}
			ledger.Spend(wire.Hash{byte(i)}, asker, plan.Query)
			verdicts = append(verdicts, "allowed")
		}
		if !slices.Equal(verdicts, []string{"allowed", "allowed", "whole_groups", "allowed"}) {
			t.Fatalf("the policy says %q", verdicts)
		}
	}
}
