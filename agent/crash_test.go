package agent_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A crash stores some of a post's messages, and may tear its journal record.
type crash struct {
	name   string
	stored func(messages int) int
	torn   bool
}

var crashes = []crash{
	{"before the journal's sync", func(int) int { return 0 }, true},
	{"after the sync, with the post lost", func(int) int { return 0 }, false},
	{"between chunks", func(messages int) int { return messages - 1 }, false},
	{"with the post stored but not acknowledged", func(messages int) int { return messages }, false},
}

// arm makes the first try of every stride-th post crash. It returns the steps hit.
func (c crash) arm(n *mixtest.Net, first, stride int) map[string]int {
	tried, hit := map[wire.Slot]wire.Hash{}, map[string]int{}
	n.Append = func(post *wire.Sealed) error {
		id, again := tried[post.Slot()]
		if again && id != post.ID() {
			n.T.Errorf("a second post was sent for %s", post.Slot())
		}
		tried[post.Slot()] = post.ID()
		stored := c.stored(post.Len())
		if again || len(tried)%stride != first%stride || c.name == "between chunks" && stored == 0 {
			return n.Store(post)
		}
		hit[post.Slot().Step]++
		n.Board.Inject(post.Messages()[:stored]...)
		return mixtest.ErrCrash
	}
	n.Crashed = func(name string) {
		if c.torn {
			journal := n.State(name, "journal")
			check(n.T, os.Truncate(journal, testkit.Must(os.Stat(journal)).Size()-1))
		}
	}
	return hit
}

// everyStep takes a mixnet with manual approval through every kind of post.
func everyStep(n *mixtest.Net, rows func() *wire.EncryptedRows) (answers []*querier.Result) {
	t, ctx := n.T, n.T.Context()
	n.Serve()
	file := rows()
	check(t, n.Do("north", func(a *agent.Agent) error { return errOf(a.SubmitEncrypted(ctx, file)) }))
	n.Close()
	n.Serve()
	n.Decide(protocols.Mix, true, "ann", "bob")
	n.Serve()

	var id wire.Hash
	for _, question := range []querier.Question{
		{Kind: policy.TraceIn, Ask: everyRow, By: []string{"vote"}},
		{Kind: policy.TraceOut, Ask: everyRow, By: []string{"id"}},
		{Kind: policy.TraceOut, Ask: everyRow, By: []string{"id"}, Proof: protocols.ByLabel},
	} {
		check(t, n.DoQuery("court", func(q *querier.Querier) (err error) {
			id, err = q.Ask(ctx, testkit.Must(q.Lists().Plan(question)).Request, nil)
			return err
		}))
		n.Serve()
		n.Decide(id.String(), true, "ann", "bob")
		check(t, n.DoQuery("court", func(q *querier.Querier) error {
			answer, err := q.Answer(ctx, id)
			if err == nil {
				answers = append(answers, answer)
			}
			return err
		}))
	}
	check(t, n.DoQuery("court", func(q *querier.Querier) error { return q.Reveal(ctx, id) }))
	return answers
}

// A party crashes at each post of a whole run, and is started again. The board
// must come out as it does with no crash, byte for byte.
func TestEveryPostSurvivesEveryCrash(t *testing.T) {
	calm := mixtest.New(t, manual, padded(200)) // so that the submission has chunks
	for _, name := range []string{"org", "ann", "bob", "north", "court"} {
		testkit.Must(calm.Join(name)) // makes the seeds
	}
	calm.StopAll()
	start := calm.Copy(t)

	var file *wire.EncryptedRows
	want := everyStep(calm, func() *wire.EncryptedRows {
		file = encrypt(calm, pad(mixtest.Ballots(3), 200))
		return file
	})
	audit := calm.Audit()
	outputs, _ := audit.Outputs()
	for i := range 3 {
		if want[0].Answers[i] != "choice of "+want[0].Keys[i] || outputs[i].Record[0] != "choice of "+want[1].Answers[i] || want[2].Answers[i] != want[1].Answers[i] {
			t.Fatalf("wrong answers: %v, %v, %v for outputs %v", want[0], want[1], want[2], outputs)
		}
	}
	report := audit.Report()
	if report.FaultCount != 0 || report.Skipped != 0 || len(report.Queries) != 3 || report.Queries[2].Revealed == nil {
		t.Fatalf("the calm run ended as %+v", report)
	}
	steps := map[string]int{}
	for _, event := range report.Timeline {
		steps[event.Step]++
	}
	if len(steps) != 16 {
		t.Fatalf("the run has only the steps %v", steps)
	}

	for i, c := range crashes {
		t.Run(c.name, func(t *testing.T) {
			stride, wantHit := 1, steps
			if c.name == "between chunks" {
				wantHit = map[string]int{"rows": 1}
			} else if testing.Short() {
				stride = 8
			}
			n := start.Copy(t)
			hit := c.arm(n, i, stride)
			got := everyStep(n, func() *wire.EncryptedRows { return file })
			if !slices.EqualFunc(n.Board.Messages(), calm.Board.Messages(), bytes.Equal) {
				t.Errorf("the board differs: %+v", n.Audit().Report())
			}
			wantEqual(t, "answers", got, want)
			if len(hit) == 0 || stride == 1 && fmt.Sprint(hit) != fmt.Sprint(wantHit) {
				t.Errorf("the crashes hit %v, want %v", hit, wantHit)
			}
			for _, name := range []string{"org", "ann", "bob", "north", "court"} {
				if left := testkit.Must(os.ReadDir(n.State(name, "outbox"))); len(left) > 0 {
					t.Errorf("%s still has %d drafts", name, len(left))
				}
			}
		})
	}
}

// A program need not join again after an error: the next call finishes the post.
func TestAnInterruptedCallCanBeRepeated(t *testing.T) {
	for _, c := range []crash{crashes[1], crashes[3]} {
		n, ctx := mixtest.New(t), t.Context()
		n.Serve()
		north, org := testkit.Must(n.Join("north")), testkit.Must(n.Join("org"))
		c.arm(n, 0, 1)
		for _, call := range []func() error{
			func() error { return errOf(north.Submit(ctx, mixtest.Ballots(2), false)) },
			func() error { return north.SignOff(ctx) },
			func() error { return org.CloseIntake(ctx, false) },
		} {
			wantError(t, call(), mixtest.ErrCrash, "")
			check(t, call())
		}
		if r := n.Audit().Report(); r.Posts != 5 || r.Accepted != 2 || r.Phase != "mix" || r.FaultCount != 0 {
			t.Errorf("crashes %s ended as %+v", c.name, r)
		}
	}
}
