package auditing

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
)

func TestCompareListsWhatPaperDoesNotBearOut(t *testing.T) {
	paperTable, err := table.Read(strings.NewReader("vote,clerk,ballot\nAnn,x,1\nBob,x,2\n,x,3\nAnn,x,4\n"), "paper", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	columns := []string{"ballot", "vote", "time"}
	if _, err := newPaperRecords(paperTable, "clerk", columns); err == nil || !strings.Contains(err.Error(), `the outputs have no column "clerk"`) {
		t.Errorf("a key that is no record column: %v", err)
	}
	paper, err := newPaperRecords(paperTable, "ballot", columns)
	if err != nil {
		t.Fatal(err)
	}
	disputed, unmatched := paper.compare([]protocols.Output{
		{Record: []string{"1", "Ann", "noon"}},
		{Record: []string{"2", "Bob", ""}},
		{Record: []string{"2", "Ann", ""}},
		{Record: []string{"3", "0", ""}},
		{Record: []string{"9", "Ann", ""}},
		{Record: make([]string, 3), Unreadable: true},
	})
	want := [][]string{
		{"2", "2", "repeated key, in 2 outputs"},
		{"3", "2", "repeated key, in 2 outputs; vote is [Ann] but [Bob] on paper"},
		{"4", "3", "vote is [0] but [] on paper"},
		{"5", "9", "no paper record"},
		{"6", "", "unreadable"},
	}
	if !reflect.DeepEqual(disputed, want) || len(unmatched) != 1 || unmatched[0].ID != "4" || !slices.Equal(paper.lacks, []string{"time"}) {
		t.Errorf("disputed %q, unmatched %v, lacking %q", disputed, unmatched, paper.lacks)
	}
}

func TestCompareExplainsADifferenceThatCannotBeSeen(t *testing.T) {
	paper := paperRecords{columns: []string{"ballot", "vote"}, has: []int{0, 1}}
	got := paper.differences([]string{"1", "Jos\u00e9"}, []string{"1", "Jose\u0301"})
	if len(got) != 1 || !strings.HasSuffix(got[0], "another Unicode form)") {
		t.Errorf("got %q", got)
	}
}
