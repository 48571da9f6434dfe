package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

func TestVerdict(t *testing.T) {
	unmixed := func(f *facts) { f.outputs, f.Timeline, f.Posts = nil, f.Timeline[:13], 13 }
	for name, c := range map[string]struct {
		edit func(*facts)
		want []string
	}{
		"passed": {func(*facts) {}, []string{"<h1>Passed", "The 8 outputs are exactly"}},
		"mixing": {func(f *facts) {
			unmixed(f)
			f.Waiting = []protocols.Status{{Instance: protocols.Mix, Step: "shuffle", Awaited: []string{"server-2"}}}
		}, []string{"<h1>So far so good", "Waiting for server-2.", "There are no outputs yet", `title="Awaited"`}},
		"query under way": {func(f *facts) {
			f.Waiting = []protocols.Status{{Instance: wire.Hash{1}.String(), Step: "approve", Awaited: []string{"server-1", "server-3"}}}
		}, []string{"<h1>So far so good", "approval of the operators of server-1 and server-3", "complete and correct"}},
		"too few rows": {func(f *facts) {
			unmixed(f)
			f.Stopped = "mix: too few rows"
		}, []string{"<h1>Stopped, with nobody at fault", "mix: too few rows"}},
		"cheat": {func(f *facts) {
			unmixed(f)
			f.Stopped = "mix: failed"
			f.blame(protocols.Fault{Author: "station-1", Instance: protocols.Intake, Step: "close", Check: "wrong role"})
			f.blame(protocols.Fault{Author: "server-2", Instance: protocols.Mix, Step: "shuffle", Check: "the shuffle proof fails", Fatal: true})
		}, []string{
			"<h1>Failed", "server-2 is at fault.</p>\n<p class=\"lead\">station-1 is at fault.",
			"the shuffle proof fails", "Post 15 · mix, step “shuffle” · this ended it", "The mix cannot finish",
		}},
		"board in doubt": {func(f *facts) {
			f.blame(protocols.Fault{Author: "court", Instance: "queries", Step: "ask", Check: "unknown history", OrBoard: true})
		}, []string{"<h1>Failed", "Either the board or court lies.", "this stopped nothing"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := smallFacts()
			c.edit(f)
			wantAll(t, show(t, f), c.want...)
		})
	}
}

func TestWriteFollowsAMachine(t *testing.T) {
	manifest := newManifest(2, 1, "vote")
	m := testkit.Must(protocols.NewMachine(manifest, protocols.Options{}))
	write := func() string {
		var page strings.Builder
		if err := Write(&page, m); err != nil {
			t.Fatal(err)
		}
		return page.String()
	}
	wantAll(t, write(), "<h1>So far so good", "Waiting for server-1 and server-2.", "Nothing has been posted", manifest.Fingerprint())

	noKey := wire.Draft{Slot: wire.Slot{Author: "server-2", Instance: protocols.Keys, Step: "key"}, Basis: manifest.ID(), Body: []byte("no key")}
	for _, message := range testkit.Must(signer("server-2").Seal(manifest, noKey)).Messages() {
		m.Read(message)
	}
	m.Read([]byte("junk"))
	page := write()
	wantAll(t, page, "<h1>Failed", "server-2 is at fault.", `<rect class="fault"`, "Skipped: 1 message")
	wantNone(t, page, "server-1 is at fault")
}

func TestTallyCountsOnlyFewValues(t *testing.T) {
	f := smallFacts()
	f.outputs = append(f.outputs, protocols.Output{Record: []string{"", ""}, Unreadable: true})
	want := tallies{Varied: 1, Unreadable: 1, Columns: []tally{{"vote", []tallyBar{
		{count{"Amber", 5}, "62.5%", 100}, {count{"Blue", 2}, "25.0%", 40}, {count{"", 1}, "12.5%", 20},
	}}}}
	if got := f.tallies(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyRevealedAnswersShow(t *testing.T) {
	f := smallFacts()
	f.ask(byBooth(protocols.ByLabel), []string{"booth = hill", "booth = river"}, nil)
	page := show(t, f)
	wantAll(t, page, "Which of 2 groups of inputs did 3 outputs come from?", "Answered in private")
	wantNone(t, page, "booth = ", "Revealed")

	traceIn := byBooth(protocols.ByLabel)
	traceIn.Kind = policy.TraceIn
	f.ask(byBooth(protocols.ByLabel), []string{"hill", "river"}, &protocols.Answer{Classes: []int{1, 0, 1}})
	f.ask(traceIn, []string{"Amber", "Blue"}, &protocols.Answer{Classes: []int{0, 0, 0}})
	f.ask(byBooth(protocols.ByCount), []string{"hill", "river"}, &protocols.Answer{Count: 1})
	for i, want := range [][]finding{
		{{"river", 2, "1 and 3"}, {"hill", 1, "2"}},
		{{"Amber", 3, "v1, v2 and v3"}},
		{{"river", 1, ""}, {"hill", 2, ""}},
	} {
		if got := f.queries().Shown[i+1].Answer.Shown; !slices.Equal(got, want) {
			t.Errorf("query %d: got %v, want %v", i+2, got, want)
		}
	}
	wantAll(t, show(t, f), "Revealed and verified", "1 and 3", "a count does not tell")
}

func TestCrowdsStandAgainstTheirMinimum(t *testing.T) {
	f := smallFacts()
	wantAll(t, show(t, f), "every row has the whole crowd of 8")

	f.ask(byBooth(protocols.BySignature), []string{"hill", "river"}, nil)
	var got []string
	for _, group := range f.crowds().Groups {
		for _, bar := range group.Bars {
			got = append(got, bar.Rows+": "+bar.Crowd+", at least "+number(group.Minimum))
			if onTheMark := bar.Crowd == number(group.Minimum); onTheMark != (bar.Length == group.MinimumAt) || bar.Length < group.MinimumAt {
				t.Errorf("a crowd of %s ends at %v, and the minimum of %d is at %v", bar.Crowd, bar.Length, group.Minimum, group.MinimumAt)
			}
		}
	}
	// These are the crowds in docs/policy.md.
	want := []string{"3 inputs: 3, at least 3", "5 inputs: 5, at least 3", "5 outputs: 5, at least 3", "3 outputs: 3, at least 2"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const hostile = "<script>\"&\x1b\u202e\xff"
	f := mixedFacts(newManifest(2, 1, "vote"), slices.Repeat([][]string{{hostile}}, 8))
	f.manifest.Record = []string{hostile}
	f.manifest.Policy.Queriers[0].WholeGroups = []string{hostile}
	f.inputs[0].ID, f.Concerns = hostile, []string{hostile}
	f.Rejected = slices.Repeat([]protocols.Submitted{{ID: hostile, Submitter: hostile, Rejected: hostile}}, mostRejected+1)
	f.blame(protocols.Fault{Author: "court", Instance: hostile, Step: hostile, Check: hostile})
	traceIn := byBooth(protocols.ByLabel)
	traceIn.Kind = policy.TraceIn
	f.ask(traceIn, []string{hostile, hostile}, &protocols.Answer{Classes: []int{0, 1, 1}})
	f.Queries[0].Reason = hostile

	page := show(t, f)
	wantNone(t, page, "<script", "\x1b", "\u202e", "\xff", "ZgotmplZ")
	wantAll(t, page, `&lt;script&gt;&#34;&amp;\x1b\u202e\xff`)
}

func TestPageNeedsNothingButItsOwnStyle(t *testing.T) {
	f := smallFacts()
	f.ask(byBooth(protocols.ByLabel), []string{"hill", "river"}, &protocols.Answer{Classes: []int{1, 0, 1}})
	page := show(t, f)
	if outside := regexp.MustCompile(`<script|<link|<img|src=|style=|url\(|@import|href="[^#]`).FindString(page); outside != "" {
		t.Errorf("the page has %q", outside)
	}
	hash := sha256.Sum256([]byte(regexp.MustCompile(`(?s)<style>(.*)</style>`).FindStringSubmatch(page)[1]))
	wantAll(t, html.UnescapeString(page), "default-src 'none'; style-src 'sha256-"+base64.StdEncoding.EncodeToString(hash[:])+"'")
}
