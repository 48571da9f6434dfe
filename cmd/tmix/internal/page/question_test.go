package page

import (
	"testing"

	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

func TestQuestionsAreSentences(t *testing.T) {
	in, out := policy.TraceIn, policy.TraceOut
	for _, c := range []struct {
		kind         policy.Kind
		proof        protocols.Proof
		asked        []int
		classes      []uint16
		described    []string
		want, groups string
	}{
		{out, protocols.ByLabel, []int{2}, []uint16{0, 0, 0, 1, 1, 1, 1, 1}, []string{"booth = hill", "booth = river"}, "which booth output 3 came from", ""},
		{out, protocols.ByCount, []int{0, 1, 2, 3, 4, 5, 7}, []uint16{0, 0, 0, 1, 1, 1, 1, 1}, []string{"booth = hill", "booth = river"},
			"how many of outputs 1, 2, 3, 4, 5, 6 and 1 more came from this group", "The group: booth = river."},
		{in, protocols.ByLabel, []int{0, 1, 2, 3, 4, 5, 6, 7}, []uint16{0, 1, 1, 2, 1, 0, 1, 1}, []string{"vote = Blue", "vote = Amber", "vote = "},
			"for the vote of all 8 inputs", ""},
		// A class of two values does not tell the vote.
		{in, protocols.ByLabel, []int{0, 4}, []uint16{0, 1, 1, 0, 1, 0, 1, 1}, []string{"vote = , Blue", "vote = Amber"},
			"whether inputs v1 and v5 ended up in this group", "The group: vote = Amber."},
		{out, protocols.ByLabel, []int{0}, []uint16{0, 1, 2, 0, 1, 2, 0, 1}, []string{"id = a", "id = b", "id = c"},
			"which of 3 groups of inputs output 1 came from", "The groups include: id = a; id = b; id = c."},
		{out, protocols.ByLabel, []int{0}, []uint16{0, 1, 2, 3, 4, 5, 6, 7}, make([]string, 8), "exactly which input output 1 came from", ""},
	} {
		f := smallFacts()
		f.ask(protocols.Request{Proof: c.proof, Query: policy.Query{Kind: c.kind, Asked: c.asked, Classes: c.classes}}, c.described, nil)
		if got := f.question(f.Queries[0]); got.Sentence != "court asked "+c.want+"." || got.Groups != c.groups {
			t.Errorf("got %q and %q, want %q and %q", got.Sentence, got.Groups, c.want, c.groups)
		}
	}
	refused := protocols.QueryReport{Querier: "court", Kind: "out", Asked: 2, Classes: 2, State: protocols.Refused}
	if got := smallFacts().question(refused).Sentence; got != "court asked whether 2 chosen outputs came from a given group of inputs." {
		t.Errorf("a refused query reads %q", got)
	}
}

func TestPaperThatDisagreesIsNotGreen(t *testing.T) {
	withPaper := func(edit func(rows [][]string) [][]string) string {
		f := smallFacts()
		var rows [][]string
		for _, output := range f.Outputs {
			rows = append(rows, []string{output.Record[0], output.Record[1]})
		}
		f.Paper = &Paper{Name: "<paper>.csv", Records: paper.Of(f.Manifest.Record, "ballot", edit(rows))}
		return show(t, f)
	}
	page := withPaper(func(rows [][]string) [][]string { return rows })
	wantAll(t, page, `"verdict passed"`, "agree with all 8 paper records", "&lt;paper&gt;.csv")
	wantNone(t, page, `number differs`)

	page = withPaper(func(rows [][]string) [][]string {
		rows[0][1] = "Green"
		return append(rows, []string{"serial-99", "Green"})
	})
	wantAll(t, page, `"verdict disputed"`, "<h1>Passed, but the paper disagrees", "But 1 output differs from the paper records and 1 paper record has no output.",
		"vote is [Blue] but [Green] on paper", "On paper only: serial-99.", `0.0%</td><td class="number differs">2<`)
}
