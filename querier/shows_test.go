package querier

import (
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

// sixVoters has two booths, a column that copies the vote, and one that is the same for all.
func sixVoters() Lists {
	l := Lists{Side{IDColumn: "Voter ID", Columns: []string{"booth"}}, Side{Columns: []string{"vote", "party", "year"}}}
	for i, vote := range []string{"Ann", "Ann", "Ann", "Bob", "Bob", "Cy"} {
		l.Inputs.IDs, l.Inputs.Rows = append(l.Inputs.IDs, "v"+rowNumber(i)), append(l.Inputs.Rows, []string{"AAAABB"[i : i+1]})
		l.Outputs.Rows = append(l.Outputs.Rows, []string{vote, vote + "'s", "2030"})
	}
	return l
}

func TestShows(t *testing.T) {
	all := []Selector{{All: true}}
	rows := func(numbers ...string) []Selector { return []Selector{{Column: "row", Values: numbers}} }
	const in, out, count = policy.TraceIn, policy.TraceOut, protocols.ByCount
	for _, c := range []struct {
		question Question
		want     string
	}{
		{Question{Kind: in, Ask: all, By: []string{"vote"}}, "tells court the vote and party of 6 voters"},
		{Question{Kind: in, Ask: all, Set: rows("4", "5")}, "can tell court the vote and party of up to 2 voters"},
		{Question{Kind: in, Ask: all, Set: rows("1", "4")}, ""},
		{Question{Kind: in, Ask: rows("1"), Set: rows("4", "5"), Proof: count}, "can tell court the vote and party of 1 voter"},
		{Question{Kind: in, Ask: rows("1", "2"), Set: rows("4", "5"), Proof: count}, "can show court that the 2 voters asked about all have the same"},
		{Question{Kind: in, Ask: all, Set: rows("4", "5"), Proof: count}, ""},
		{Question{Kind: out, Ask: rows("1", "2"), By: []string{"booth"}}, "a whole group of 2 voters has the same vote and party, if it does (1 of the 2"},
		{Question{Kind: out, Ask: rows("1", "4"), By: []string{"booth"}}, ""},
		// Whoever is not named voted for Ann.
		{Question{Kind: out, Ask: rows("4", "5", "6"), Set: rows("1", "2", "3")}, "a whole group of 3 voters"},
		{Question{Kind: out, Ask: rows("1", "2", "4"), Set: rows("5", "6"), Proof: count}, ""},
		{Question{Kind: out, Ask: rows("1", "4"), By: []string{"id"}}, "tells court the vote and party of 2 voters"},
		{Question{Kind: out, Ask: rows("4"), Set: rows("1")}, "can tell court the vote and party of 1 voter, who is alone"},
	} {
		plan, err := sixVoters().Plan(c.question)
		if err != nil {
			t.Fatal(err)
		}
		got := sixVoters().Shows("court", plan.Request)
		if text := strings.Join(got, ""); len(got) > 1 || !strings.Contains(text, c.want) || c.want == "" && text != "" {
			t.Errorf("%+v: got %q, want %q", c.question, got, c.want)
		}
	}
}

func TestAValueThatNearlyMatchesIsRefused(t *testing.T) {
	for values, want := range map[string]string{"b": `did you mean "B"?`, "A, B": `did you mean "B"?`, "B,b": "", "B,C": ""} {
		set := []Selector{{Column: "booth", Values: strings.Split(values, ",")}}
		_, err := sixVoters().Plan(Question{Kind: policy.TraceOut, Ask: []Selector{{All: true}}, Set: set})
		if (err == nil) != (want == "") || err != nil && !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%s: %v", values, err)
		}
	}
}

func BenchmarkShowsOfAMillion(b *testing.B) {
	l := Lists{Outputs: Side{Columns: []string{"vote"}}}
	r := protocols.Request{Query: policy.Query{Kind: policy.TraceIn}}
	for row := range 1_000_000 {
		l.Inputs.Rows, l.Outputs.Rows = append(l.Inputs.Rows, nil), append(l.Outputs.Rows, []string{rowNumber(row % 5)})
		r.Asked, r.Classes = append(r.Asked, row), append(r.Classes, uint16(row%5))
	}
	b.Run("one", func(b *testing.B) {
		for b.Loop() {
			l.Shows("court", r)
		}
	})
	b.Run("together", func(b *testing.B) {
		for b.Loop() {
			l.ShowTogether("court", []policy.Query{r.Query, r.Query})
		}
	})
}
