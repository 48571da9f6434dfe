package policy_test

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

const everyKey = `min_crowd = 20 # für alle
min_crowd_asked = 1
approval = "manual"

[querier.press]
max_asked = 0

[querier.court]
trace_in = true
trace_out = true
max_queries = 10
max_asked = 500
whole_groups = ["district", "BOOTH "]
min_distinct = { " Vote" = 2, Note = 3 }
`

func TestParse(t *testing.T) {
	want := wire.Policy{MinCrowd: 20, MinCrowdAsked: 1, Manual: true, Queriers: []wire.QuerierPolicy{{
		Name: "court", TraceIn: true, TraceOut: true, MaxQueries: 10, MaxAsked: 500,
		WholeGroups: []string{" District", "booth"},
		MinDistinct: []wire.Distinct{{Column: "vote", Least: 2}, {Column: "Note", Least: 3}},
	}, {
		Name: "press", MaxQueries: wire.NoLimit,
	}}}
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		for _, newline := range []string{"\n", "\r\n"} {
			text, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(everyKey, "\n", newline)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := policy.Parse(text, terms); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %q: got %+v, %v", name, newline, got, err)
			}
		}
	}
}

func TestParseDefaults(t *testing.T) {
	for text, want := range map[string]wire.Policy{
		"":              {MinCrowd: 2, MinCrowdAsked: 2},
		"min_crowd = 9": {MinCrowd: 9, MinCrowdAsked: 9},
		"[querier.court]": {MinCrowd: 2, MinCrowdAsked: 2, Queriers: []wire.QuerierPolicy{
			{Name: "court", MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit},
		}},
	} {
		if got, err := policy.Parse([]byte(text), terms); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	const court = "[querier.court]\n"
	for text, want := range map[string]string{
		"\nmin_crowd = ":                  "not valid TOML: line 2",
		"min_crowd = 2\nmin_crowd = 3":    "already been defined",
		"# \xfc":                          "invalid UTF-8",
		"min_crowds = 2":                  `min_crowds: unknown key (the keys allowed here are "min_crowd", `,
		"MIN_CROWD = 2":                   "MIN_CROWD: unknown key",
		"min_crowd = 0":                   "min_crowd: must be a whole number from 1 to 16777216",
		"min_crowd = 2.5":                 "min_crowd: must be a whole number",
		`min_crowd_asked = "1"`:           "min_crowd_asked: must be a whole number",
		`approval = "always"`:             `approval: must be "auto" or "manual"`,
		`querier = "court"`:               "querier: must be a table for each querier",
		"[[querier.court]]":               "querier.court: must be a table",
		"[querier.caught]":                `unknown querier "caught" (the queriers are "court", "press")`,
		"min_crowd_asked = 1\n" + court:   "querier court needs a max_asked",
		court + "min_crowd = 20":          "querier.court.min_crowd: unknown key",
		court + `trace_in = "yes"`:        "querier.court.trace_in: must be true or false",
		court + "max_queries = -1":        "max_queries: must be a whole number from 0",
		court + "max_asked = 4294967297":  "max_asked: must be a whole number from 0",
		court + `whole_groups = "booth"`:  "whole_groups: must be a list",
		court + "whole_groups = [1]":      "whole_groups: must be a list",
		court + `whole_groups = ["vote"]`: `"vote" is not a public column (the public columns are "booth", " District")`,
		court + "min_distinct = 2":        "min_distinct: must be a number for each column",
		court + "min_distinct.booth = 2":  `"booth" is not a record column`,
		court + "min_distinct.vote = 0":   "min_distinct.vote: must be a whole number from 1",
		court + "min_distinct.NOTE = 2":   `"NOTE" could be any of the columns ["Note" "note "]`,

		court + `whole_groups = ["booth", "Booth"]`: `the column "booth" is named twice`,
	} {
		if _, err := policy.Parse([]byte(text), terms); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestPoliciesInTheManual(t *testing.T) {
	page, err := os.ReadFile("../../docs/guides/privacy.md")
	if err != nil {
		t.Fatal(err)
	}
	mixnets := []wire.Terms{
		{Queriers: []wire.Identity{{Name: "court"}}, Public: []string{"booth"}, Record: []string{"vote"}},
		{Queriers: []wire.Identity{{Name: "study"}, {Name: "inspector"}}, Public: []string{"hospital"}, Record: []string{"diagnosis"}},
	}
	examples := regexp.MustCompile("(?s)```toml(.*?)```").FindAllSubmatch(page, -1)
	if len(examples) != len(mixnets) {
		t.Fatalf("the page has %d policies, want %d", len(examples), len(mixnets))
	}
	for i, terms := range mixnets {
		if p, err := policy.Parse(examples[i][1], terms); err != nil || len(p.Queriers) != len(terms.Queriers) {
			t.Errorf("policy %d: got %+v, %v", i+1, p, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(everyKey))
	f.Add([]byte("\xff\xfe[\x00"))
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := policy.Parse(text, terms)
		if err == nil && (p.MinCrowd < 1 || p.MinCrowdAsked < 1 || len(p.Queriers) > len(terms.Queriers)) {
			t.Errorf("accepted %+v", p)
		}
	})
}
