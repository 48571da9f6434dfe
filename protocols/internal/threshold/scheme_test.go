package threshold

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

func newWorld(t testing.TB, threshold, servers int, edits ...func(*wire.Terms)) *enginetest.World {
	terms := enginetest.Terms(threshold, servers)
	for _, edit := range edits {
		edit(&terms)
	}
	return enginetest.New(t, New, terms)
}

func manual(terms *wire.Terms) { terms.Policy.Manual = true }

const rows = 5

var (
	traceIn  = enginetest.Request(policy.TraceIn, engine.ByLabel, []int{0, 1, 2, 3, 4}, 0, 1, 2, 1, 0)
	traceOut = enginetest.Request(policy.TraceOut, engine.ByLabel, []int{0, 2, 3}, 1, 0, 0, 1, 1)
	countOut = enginetest.Request(policy.TraceOut, engine.ByCount, []int{1, 2, 3, 4}, 1, 0, 0, 1, 1)
)

func TestAnyTServersMixAndAnyOtherTAnswer(t *testing.T) {
	t.Parallel()
	const widest = 230
	for _, size := range [][3]int{{2, 3, 1}, {2, 3, widest}, {3, 4, 2}, {3, 5, 7}, {4, 4, 1}, {2, 2, 31}, {9, 16, 3}} {
		quorum, servers, width := size[0], size[1], size[2]
		t.Run(fmt.Sprintf("%d of %d, width %d", quorum, servers, width), func(t *testing.T) {
			t.Parallel()
			w := newWorld(t, quorum, servers, func(terms *wire.Terms) { terms.RecordBytes = width * wire.PieceBytes }).Fill(rows)
			mixers, answerers := w.Servers[:quorum], slices.Clone(w.Servers[servers-quorum:])
			slices.Reverse(answerers)

			w.Run(mixers[1:]...)
			if _, mixed := w.Outputs(); mixed || w.Status(engine.Mix).Step != fmt.Sprint("shuffle-", quorum) {
				t.Fatalf("%d servers get as far as: %v", quorum-1, w.Status(engine.Mix))
			}
			w.Run(mixers...)
			for _, r := range []engine.Request{traceIn, traceOut, countOut} {
				query := w.Ask("court", r)
				if w.Run(answerers[1:]...); w.Status(query).Step != engine.StepApprove || w.Status(query).Needed != 1 {
					t.Fatalf("%d servers get as far as: %v", quorum-1, w.Status(query))
				}
				w.Run(answerers...)
				w.WantAnswer(query)
			}
			if report := w.Report(); report.FaultCount > 0 || !report.ResultVerified {
				t.Errorf("the report is %+v", report)
			}
		})
	}
}

func TestEverySetOfThreeInFiveOpensAndDelivers(t *testing.T) {
	t.Parallel()
	shuffled := newWorld(t, 3, 5).Fill(rows)
	shuffled.RunUntil(stepOpen)
	for left := range 5 {
		for out := range left {
			w := shuffled.Fork(t)
			set := slices.Delete(slices.Delete(slices.Clone(w.Servers), left, left+1), out, out+1)
			if w.Run(set[:2]...); w.Status(engine.Mix).Needed != 1 {
				t.Fatalf("two of %v get as far as: %v", set, w.Status(engine.Mix))
			}
			w.Run(set...)
			query := w.Ask("court", traceIn)
			w.Run(set...)
			w.WantAnswer(query)
		}
	}
}

func TestARecordMayFillEveryPiece(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 2, func(terms *wire.Terms) { terms.RecordBytes = 3 * wire.PieceBytes })
	w.Run()
	full := strings.Repeat("é", 44) + "!"
	w.Submit("north", w.Encrypt("north", engine.Row{ID: "a", Public: []string{""}, Record: []string{full}}, engine.Row{ID: "b", Public: []string{""}, Record: []string{""}})...)
	w.Close()
	w.Run()
	outputs, _ := w.Outputs()
	slices.SortFunc(outputs, func(a, b engine.Output) int { return strings.Compare(a.Record[0], b.Record[0]) })
	if want := []engine.Output{{Record: []string{""}}, {Record: []string{full}}}; !reflect.DeepEqual(outputs, want) {
		t.Errorf("the outputs are %v", outputs)
	}
}

func TestTheCloseFixesTheInputs(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3, manual).Fill(rows)
	if inputs, fixed := w.Inputs(); !fixed || len(inputs) != rows || !w.Status(engine.Mix).NeedsApproval() {
		t.Errorf("the inputs are %v: %v", inputs, w.Status(engine.Mix))
	}
	w = newWorld(t, 2, 3, manual).Fill(1)
	w.WantState(engine.Mix, engine.TooFewRows)
}

func TestThereIsNoProofBySignature(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	r := traceIn
	r.Proof = engine.BySignature
	w.WantError(w.Judge("court", r), "no proof by signature")
	draft, err := w.Party("court").PostQuery(r)
	w.Must(err)
	w.WantFaults(w.Refused(draft, "malformed query: this mixnet has no proof by signature"))
}

func TestLabelsAreUsedAgain(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	wantPass := func(query string, want bool) {
		t.Helper()
		if has := len(w.Instance(query).Steps) > 2; has != want {
			t.Fatalf("query %d has a pass: %t", len(w.Queries()), has)
		}
	}
	trace := func(querier string, r engine.Request, pass bool) {
		t.Helper()
		query := w.Ask(querier, r)
		w.Run()
		wantPass(query, pass)
		w.WantAnswer(query)
	}
	inWithItsClasses, flipped := traceOut, traceOut
	inWithItsClasses.Kind, flipped.Classes = policy.TraceIn, []uint16{0, 1, 1, 0, 0}

	trace("court", traceOut, true)
	trace("court", countOut, false)
	trace("press", traceOut, true)
	trace("court", inWithItsClasses, true)
	trace("court", traceOut, false)

	// It is settled at the query's place in the log, whatever is opened later.
	other, holder, early := w.Ask("court", flipped), w.Ask("court", traceOut), w.Ask("court", flipped)
	w.Run()
	wantPass(holder, false)
	wantPass(early, true)
	for _, query := range []string{other, holder, early} {
		w.WantAnswer(query)
	}
	trace("court", traceOut, true)
	w.WantFaults()
}

func TestAnAnswerIsPublicOnceRevealed(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3).Fill(rows)
	w.Run()
	for i, r := range []engine.Request{traceIn, countOut} {
		q := w.Query(w.Ask("court", r))
		w.Run()
		if revealed := w.Report().Queries[i].Revealed; revealed != nil {
			t.Fatalf("the report holds %v", revealed)
		}
		w.Honest(w.Party("court").Reveal(q.Report.ID))
		if got := w.Report().Queries[i].Revealed; !reflect.DeepEqual(got, w.TrueAnswer(r)) {
			t.Errorf("the %s is revealed as %v", r.Proof, got)
		}
	}
	w.WantFaults()
}

func TestAnotherSeedIsNoticed(t *testing.T) {
	t.Parallel()
	w := newWorld(t, 2, 3)
	impostor := func(name string) *engine.Party {
		p := w.Party(name)
		p.Seed = w.Party("north").Seed
		return p
	}
	w.Must(impostor("s1").CheckSeed())
	w.Fill(rows).Run()
	w.Must(w.Party("s1").CheckSeed())
	w.WantError(impostor("s1").CheckSeed(), "another seed")
	id := w.Query(w.Ask("court", traceIn)).Report.ID
	w.Run()
	_, err := impostor("court").Answer(id)
	w.WantError(err, "asked with another seed")
	_, err = impostor("court").Reveal(id)
	w.WantError(err, "asked with another seed")
}
