package paper

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
)

func read(t *testing.T, text, key string, options table.Options, columns ...string) (*Records, error) {
	t.Helper()
	paper, err := table.Read(strings.NewReader(text), "paper", options)
	if err != nil {
		t.Fatal(err)
	}
	return Read(paper, key, columns)
}

func compare(t *testing.T, text string, ignoreForm bool, records ...string) Comparison {
	t.Helper()
	paper, err := read(t, "ballot,vote\n"+text, "ballot", table.Options{}, "ballot", "vote")
	if err != nil {
		t.Fatal(err)
	}
	var outputs []protocols.Output
	for _, record := range records {
		outputs = append(outputs, protocols.Output{Record: strings.Split(record, ",")})
	}
	return paper.Compare(outputs, ignoreForm)
}

func TestCompareListsWhatPaperDoesNotBearOut(t *testing.T) {
	paper, err := read(t, "vote,clerk,ballot\nAnn,x,1\nBob,x,2\n,x,3\nAnn,x,4\n", "ballot", table.Options{}, "ballot", "vote", "time")
	if err != nil {
		t.Fatal(err)
	}
	for _, ignoreForm := range []bool{false, true} {
		c := paper.Compare([]protocols.Output{
			{Record: []string{"1", "Ann", "noon"}},
			{Record: []string{"2", "Bob", ""}},
			{Record: []string{"2", "Ann", ""}},
			{Record: []string{"3", "0", ""}},
			{Record: []string{"9", "Ann", ""}},
			{Record: make([]string, 3), Unreadable: true},
		}, ignoreForm)
		want := []Dispute{
			{1, "2", "repeated key, in 2 outputs"},
			{2, "2", "repeated key, in 2 outputs; vote is [Ann] but [Bob] on paper"},
			{3, "3", "vote is [0] but [] on paper"},
			{4, "9", "no paper record"},
			{5, "", "unreadable"},
		}
		if !reflect.DeepEqual(c.Disputes, want) || len(c.Unmatched) != 1 || c.Unmatched[0].ID != "4" || c.FormOnly != 0 || !slices.Equal(paper.Lacks, []string{"time"}) {
			t.Errorf("got %+v, lacking %q", c, paper.Lacks)
		}
	}
}

func TestDifferencesOfFormAreNamedOrIgnored(t *testing.T) {
	for _, c := range []struct{ output, paper, way string }{
		{"7,Ann Lee", "7,ANN LEE", "letter case"},
		{"7,Ann Lee", "7,Ann Lee ", "spaces"},
		{"7,Ann Lee", "7,Ann\u00a0Lee", "the kind of space"},
		{"7,José", "7,Jose\u0301", "Unicode form"},
		{"7,1", "7,1.0", "how the same number is written"},
		{"7,Ann", "007,Ann", "leading zeros"},
		{"7,Ann", "7.0,Ann", "how the same number is written"},
		{"b7,Ann", "B7,Ann", "letter case"},
	} {
		listed := compare(t, c.paper+"\n8,Bob\n", false, c.output, "8,Cy")
		if len(listed.Disputes) != 2 || !strings.Contains(listed.Disputes[0].Difference, c.way) || listed.FormOnly != 1 || listed.Ways.String() != c.way {
			t.Errorf("%q: got %+v", c.paper, listed)
		}
		ignored := compare(t, c.paper+"\n8,Bob\n", true, c.output, "8,Cy")
		if !slices.Equal(ignored.Disputes, []Dispute{{1, "8", "vote is [Cy] but [Bob] on paper"}}) || ignored.Unmatched != nil || ignored.FormOnly != 1 {
			t.Errorf("%q, ignoring form: got %+v", c.paper, ignored)
		}
	}
}

func TestIgnoringFormHidesNoTrueDifference(t *testing.T) {
	for name, c := range map[string]struct {
		paper   string
		outputs []string
		want    []Dispute
	}{
		"under a like key":      {"007,Bob\n", []string{"7,Ann"}, []Dispute{{0, "7", "vote is [Ann] but [Bob] on paper"}}},
		"a copy with zeros":     {"7,Ann\n", []string{"7,Ann", "07,Ann"}, []Dispute{{1, "07", "no paper record"}}},
		"two outputs, one like": {"007,Ann\n", []string{"7,Ann", "07,Ann"}, []Dispute{{0, "7", "no paper record"}, {1, "07", "no paper record"}}},
		"two like records":      {"07,Ann\n007,Bob\n", []string{"7,Ann"}, []Dispute{{0, "7", "no paper record"}}},
	} {
		if got := compare(t, c.paper, true, c.outputs...); !slices.Equal(got.Disputes, c.want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	const text = "ballot,choice\n1,Ann\n2,Bob\n"
	for key, want := range map[string]string{
		"choice": `the outputs have no column "choice"`,
		"ballot": `line 1: there is no column to compare: the table has "ballot", "choice", and lacks "vote"`,
	} {
		if _, err := read(t, text, key, table.Options{}, "ballot", "vote"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--key %s: got %v", key, err)
		}
	}
	if _, err := read(t, text, "ballot", table.Options{AsIs: true}, "ballot", "vote"); err != nil {
		t.Errorf("--as-is: %v", err)
	}
	if _, err := read(t, text, "ballot", table.Options{}, "ballot"); err != nil {
		t.Errorf("a record that is only its key: %v", err)
	}
}
