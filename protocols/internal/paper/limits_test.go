package paper

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Bodies grow linearly with the rows, so two small mixnets tell the size of any.
func TestHonestPostsFitTheirLimitAtAnySize(t *testing.T) {
	t.Parallel()
	type measure struct{ size, limit int }
	measures := func(n int) (all []measure) {
		w := keyedWide.fork(t)
		w.mix(ballots(n))
		w.trace(request(policy.TraceIn, BySignature, upTo(n), append(make([]uint16, n-1), 1)...))
		w.trace(request(policy.TraceOut, BySignature, upTo(n), append(make([]uint16, n-1), 1)...))
		for _, logged := range w.posts {
			if post := logged.Post; post.Slot.Step != stepRows {
				_, limit := w.machine.Machine.Limit(post.Slot.Step)
				all = append(all, measure{post.Size, limit})
			}
		}
		return all
	}
	// From three rows to four, no length in a body needs another byte.
	small, large := measures(3), measures(4)
	for i := range small {
		if grown, allowed := large[i].size-small[i].size, large[i].limit-small[i].limit; grown > allowed {
			t.Errorf("post %d grows by %d bytes a row, and its limit by %d", i+1, grown, allowed)
		}
	}
}

func TestLimitCheats(t *testing.T) {
	padded := func(size int) func(*cheater) wire.Draft {
		return relabelled(func(_ *cheater, d *wire.Draft) { d.Body = make([]byte, size) })
	}
	rows := mixed.before(stepRows, "south")
	runCheats(t, []cheat{
		{name: "a key too large", at: keyed.before(stepKey, "s1"), play: padded(64<<10 + 1), check: "too large: its body has 65537 bytes, and the limit is 65536"},
		{name: "a shuffle too large", at: mixed.before(stepShuffle, "s1"), play: padded(1 << 18), check: "too large"},
		{name: "a query too large", at: tracedIn.before(stepAsk, "court"), play: padded(2<<20 + 1<<10), check: "too large"},
		{name: "too many rows in one post", at: rows, check: "holds 1 to 2048 rows, not 2049", harmless: true,
			play: func(c *cheater) wire.Draft { return c.posting(make([][]byte, engine.MaxSubmissionRows+1), nil) }},
	})
}

func TestASubmissionHoldsAsManyRowsAsFit(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	north, third := w.parties["north"], make([]byte, engine.MaxSubmissionBytes/3)
	for want, rows := range map[int][][]byte{engine.MaxSubmissionRows: make([][]byte, engine.MaxSubmissionRows+1), 2: {third, third, third}} {
		draft, n, err := north.Submit(rows)
		if w.honest(draft, err); n != want {
			t.Errorf("it took %d of %d rows, not %d", n, len(rows), want)
		}
	}
	_, _, err := north.Submit([][]byte{make([]byte, engine.MaxSubmissionBytes)})
	wantError(t, err, "a submission needs a row, of less than 16777216 bytes")
	w.refused(north.Draft(Intake, stepRows, w.running(), third, third, third, third), "the limit is 16777216")
}

func TestASubmitterHasAtMostTheManifestsRows(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, func(terms *wire.Terms) { terms.MaxRows = 3 })
	w.run()
	w.submit("north", nil, nil)
	draft, _, err := w.parties["north"].Submit([][]byte{nil, nil})
	w.must(err)
	w.refused(draft, "too many rows: the manifest allows a submitter 3")
	w.submit("north", nil)
	w.submit("south", nil, nil, nil)
}

func TestAFullMixnetTakesNoMoreAndWaitsForTheOperators(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	w.machine.Capacity = 2
	w.mix(ballots(3))
	w.wantOutputs(ballots(2))
	report := w.machine.Report()
	if report.Rejected[0].Rejected != "the mixnet is full: its limit is 2^24 rows" || !slices.Equal(report.Concerns, []string{"rows were left out because the mixnet was full"}) {
		t.Errorf("the rejected rows are %v, and the concerns %q", report.Rejected, report.Concerns)
	}
}

func TestAQuerierHasAtMostSoManyQueries(t *testing.T) {
	t.Parallel()
	w, r := mixed.fork(t), sceneRequest(policy.TraceIn, ByLabel)
	for i := range engine.MaxQueriesEach {
		draft := w.parties["court"].Draft(queryPosts, stepAsk, w.running())
		draft.Slot.Counter = uint64(i + 1)
		w.refused(draft, "malformed kind")
	}
	wantError(t, w.machine.Judge("court", r), "no querier may post more than 1024 queries")
	draft, err := w.parties["court"].Ask(r)
	w.must(err)
	w.refused(draft, "too many queries: the limit for a querier is 1024")
	w.wantState(w.ask("press", r).String(), Running)
}

func TestAFloodOfFaultsIsCountedButHidesNoFatalOne(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, nil)
	for range engine.MaxFaultsListed + 5 {
		w.refused(w.parties["s1"].Draft(Mix, stepShuffle, w.running()), "no such instance has begun")
	}
	fatal := w.refused(w.parties["s1"].Draft(Keys, stepKey, w.manifest.ID()), "malformed A")
	if report := w.machine.Report(); report.FaultCount != engine.MaxFaultsListed+6 || len(report.Faults) != engine.MaxFaultsListed+1 || report.Faults[engine.MaxFaultsListed] != fatal {
		t.Errorf("%d faults are counted, and %d listed", report.FaultCount, len(report.Faults))
	}
}

func TestOnlyBodiesThatCanCountAreKept(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	submitter := w.replay(Options{Skip: Mix}, w.log)
	for name, draft := range map[string]wire.Draft{
		"from the wrong role": w.parties["court"].Draft(Intake, stepRows, w.running()),
		"too large":           w.parties["north"].Draft(Intake, stepSignOff, w.running(), make([]byte, 64<<10)),
		"not followed":        w.parties["s1"].Draft(Mix, stepShuffle, w.running()),
	} {
		if post := submitter.Read(w.seal(draft)[0]).Post; post.Body != nil {
			t.Errorf("a body that is %s is kept", name)
		}
	}
}

// The board can hold back chunks, so this fault may be the board's.
func TestAPostAmongTooManyUnfinishedIsNotKept(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	var posts [][][]byte
	for i := range engine.MaxUnfinishedEach + 1 {
		draft := w.parties["north"].Draft(Intake, stepRows, w.running(), bytes.Repeat([]byte{1}, wire.MaxMessage))
		draft.Slot.Counter = uint64(i + 1)
		posts = append(posts, w.seal(draft))
		w.read(posts[i][0])
	}
	for i, messages := range slices.Backward(posts) {
		fault := w.read(messages[1:]...).Fault
		if (fault != nil) != (i == engine.MaxUnfinishedEach) || fault != nil && (!fault.OrBoard || fault.Check != "it began before what it builds on, or among too many unfinished posts") {
			t.Errorf("post %d gets the fault %v", i+1, fault)
		}
	}
	w.submit("north", nil)
}

// Claims, and late posts that leave no trace, belong to schemes with quorums.
func TestAClaimIsAFaultAndALatePostIsCounted(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 3, nil)
	due := w.parties["s1"].Due()[0]
	post := func(author, step string) *Fault {
		return w.post(w.parties[author].Draft(Keys, step, w.manifest.ID())).Fault
	}
	for _, wrong := range [][2]string{{"claim-" + due.Step, "out of turn"}, {due.Step, "malformed"}} {
		if fault := post("s1", wrong[0]); fault == nil || fault.Author != "s1" || !strings.Contains(fault.Check, wrong[1]) {
			t.Errorf("%s: the fault is %v, want %q", wrong[0], fault, wrong[1])
		}
	}
	if fault, status := post("s2", due.Step), w.machine.Status(Keys); fault != nil || status.Posted != 2 {
		t.Errorf("after a late post the fault is %v, and %d are counted", fault, status.Posted)
	}
}
