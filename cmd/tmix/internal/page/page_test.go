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

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

func TestVerdict(t *testing.T) {
	unmixed := func(f *Facts) { f.Outputs, f.ResultVerified, f.Timeline, f.Posts = nil, false, f.Timeline[:13], 13 }
	for name, c := range map[string]struct {
		edit func(*Facts)
		want []string
	}{
		"passed": {func(*Facts) {}, []string{"<h1>Passed", "The 8 outputs are exactly", "cannot show that no post came later", "No paper records were compared"}},
		"mixing": {func(f *Facts) {
			unmixed(f)
			f.Waiting = []protocols.Status{{Instance: protocols.Mix, Step: "shuffle", Awaited: []string{"server-2"}}}
		}, []string{"<h1>So far so good", "Waiting for server-2.", "There are no outputs yet", `title="Awaited"`}},
		"query under way": {func(f *Facts) {
			f.Waiting = []protocols.Status{{Instance: wire.Hash{1}.String(), Step: "approve", Awaited: []string{"server-1", "server-3"}}}
		}, []string{"<h1>So far so good", "approval of the operators of server-1 and server-3", "complete and correct"}},
		"a threshold of approvals": {func(f *Facts) {
			f.Manifest.Threshold, f.Manifest.Policy.Manual = 2, true
		}, []string{"The operators of any 2 servers must approve"}},
		"too few rows": {func(f *Facts) {
			unmixed(f)
			f.Stopped = "mix: too few rows"
		}, []string{"<h1>Stopped, with nobody at fault", "mix: too few rows"}},
		"cheat": {func(f *Facts) {
			unmixed(f)
			f.Stopped = "mix: failed"
			f.blame(protocols.Fault{Author: "station-1", Instance: protocols.Intake, Step: "close", Check: "wrong role"})
			f.blame(protocols.Fault{Author: "server-2", Instance: protocols.Mix, Step: "shuffle", Check: "the shuffle proof fails", Fatal: true})
		}, []string{
			"<h1>Failed", "server-2 and station-1 are at fault.",
			"the shuffle proof fails", "Post 15 · mix, step “shuffle” · this ended it", "The mix cannot finish",
		}},
		"board in doubt": {func(f *Facts) {
			f.blame(protocols.Fault{Author: "court", Instance: "queries", Step: "ask", Check: "unknown history", OrBoard: true})
		}, []string{`"verdict failed"`, "<h1>Result proved, but this copy is in doubt", "A post is missing from this copy", "No fault is proved against any party"}},
		"one author cannot hide who is awaited": {func(f *Facts) {
			unmixed(f)
			f.Waiting = []protocols.Status{{Instance: protocols.Mix, Step: "shuffle", Awaited: []string{"server-2"}}}
			f.blame(protocols.Fault{Author: "court", Instance: "queries", Step: "ask", Check: "unknown history", OrBoard: true})
		}, []string{"<h1>Failed: this copy is incomplete", "is due from server-2"}},
		"a cheat beside a gap": {func(f *Facts) {
			f.blame(protocols.Fault{Author: "station-1", Instance: protocols.Intake, Step: "close", Check: "wrong role"})
			f.blame(protocols.Fault{Author: "court", Instance: "queries", Step: "ask", Check: "unknown history", OrBoard: true})
		}, []string{`"verdict failed"`, "out of place.</p>\n<p class=\"lead\">station-1 is at fault.", "See 1 fault,"}},
		"a cheat that stopped nothing": {func(f *Facts) {
			f.blame(protocols.Fault{Author: "station-1", Instance: protocols.Intake, Step: "close", Check: "wrong role"})
		}, []string{"<h1>Result proved, but someone misbehaved", "station-1 is at fault.", "complete and correct", "this stopped nothing"}},
		"short of the head": {func(f *Facts) { f.Announced = &view.Announced{Head: wire.Hash{0xab}} },
			[]string{"<h1>Failed", "This copy does not reach the announced head.", "never ab00", "as far as post 18"}},
		"a stranger": {func(f *Facts) { f.NotOnRoll = []string{"v9"} }, []string{"<h1>Failed", "1 accepted id is not on the roll, such as “v9”."}},
		"nobody to name": {func(f *Facts) {
			f.post("server-1", protocols.Preparation, "open", "fault")
			f.Faults, f.FaultCount = []protocols.Fault{{Instance: protocols.Preparation, Position: f.Posts, Check: "a link is doubled", Fatal: true}}, 1
		}, []string{"<h1>Failed</h1>", "nobody can be named for it.", "At post 19: a link is doubled.", `<rect class="doubt"`}},
		"at the head": {func(f *Facts) { f.Announced = &view.Announced{Head: wire.Hash{0xab}, Reached: true} },
			[]string{"<h1>Passed", "It reaches the announced head, <code>ab00"}},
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
		if err := Gather(m, view.NewAudit(m), nil).View().WriteAudit(&page); err != nil {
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
	f.Outputs = append(f.Outputs, protocols.Output{Record: []string{"", ""}, Unreadable: true})
	want := tallies{Varied: 1, Unreadable: 1, Columns: []tally{{Name: "vote", Bars: []tallyBar{
		{count{"Amber", 5}, "62.5%", 100, 0}, {count{"Blue", 2}, "25.0%", 40, 0}, {count{"", 1}, "12.5%", 20, 0},
	}}}}
	if got := f.tallies(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyRevealedAnswersShow(t *testing.T) {
	f := smallFacts()
	f.ask(byBooth(protocols.ByLabel), []string{"booth = hill", "booth = river"}, nil)
	page := show(t, f)
	wantAll(t, page, "court asked which booth outputs 1, 2 and 3 came from.", "Answered in private")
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
	// These are the crowds in docs/guides/privacy.md.
	want := []string{"3 inputs: 3, at least 3", "5 inputs: 5, at least 3", "5 outputs: 5, at least 3", "3 outputs: 3, at least 2"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const hostile = "<script>\"&\x1b\u202e\xff"
	f := mixedFacts(newManifest(2, 1, "vote"), slices.Repeat([][]string{{hostile}}, 8))
	f.Manifest.Record = []string{hostile}
	f.Manifest.Policy.Queriers[0].WholeGroups = []string{hostile}
	f.Inputs[0].ID, f.Concerns = hostile, []string{hostile}
	f.Rejected = slices.Repeat([]protocols.Submitted{{ID: hostile, Submitter: hostile, Rejected: hostile}}, mostRejected+1)
	f.blame(protocols.Fault{Author: "court", Instance: hostile, Step: hostile, Check: hostile})
	traceIn := byBooth(protocols.ByLabel)
	traceIn.Kind = policy.TraceIn
	f.ask(traceIn, []string{hostile, hostile}, &protocols.Answer{Classes: []int{0, 1, 1}})
	f.Queries[0].Reason = hostile
	f.Caption, f.NotOnRoll, f.Shows = hostile, []string{hostile}, map[wire.Hash][]string{f.Queries[0].ID: {hostile}}
	f.LookAlikes = []agent.LookAlikes{{Column: hostile, Values: []string{hostile}}}
	f.Manifest.Corrections, f.Withdrawals = true, []protocols.Withdrawal{{Reason: hostile, Rows: f.Inputs, Replacements: f.Inputs}}
	f.Paper = &Paper{Name: hostile, Records: paper.Of([]string{hostile}, hostile, [][]string{{hostile + "2"}})}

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
	policy := "default-src 'none'; style-src"
	for _, style := range regexp.MustCompile(`(?s)<style>(.*?)</style>`).FindAllStringSubmatch(page, -1) {
		hash := sha256.Sum256([]byte(style[1]))
		policy += " 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	}
	wantAll(t, html.UnescapeString(page), policy+";")
}
