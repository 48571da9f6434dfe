package agent_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

var (
	check     = mixtest.Check
	wantError = mixtest.WantError

	everyRow = []querier.Selector{{All: true}}
	byVote   = querier.Question{Kind: policy.TraceIn, Ask: everyRow, By: []string{"vote"}, Proof: protocols.ByLabel}
)

func errOf[T any](_ T, err error) error { return err }

func wantEqual(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func manual(terms *wire.Terms) { terms.Policy.Manual = true }

func trustJournal(config *agent.Config) { config.TrustJournal = true }

// padded adds public columns, which pad fills with a KiB each. They make a
// post large at no cost in proofs.
func padded(columns int) func(*wire.Terms) {
	return func(terms *wire.Terms) {
		for i := range columns {
			terms.Public = append(terms.Public, fmt.Sprint("pad", i))
		}
	}
}

func pad(rows []protocols.Row, columns int) []protocols.Row {
	for i := range rows {
		rows[i].Public = append(rows[i].Public, slices.Repeat([]string{strings.Repeat("x", 1024)}, columns)...)
	}
	return rows
}

// encrypt plays a sender, who has no home.
func encrypt(n *mixtest.Net, rows []protocols.Row) *wire.EncryptedRows {
	sender := testkit.Must(agent.Follow(agent.Config{Manifest: n.Manifest}, n.Log("sender"), protocols.Intake))
	file, _, err := sender.Encrypt(n.T.Context(), rows)
	check(n.T, err)
	return file
}

// wantQuiet checks that nothing is posted while do runs.
func wantQuiet(n *mixtest.Net, do func()) {
	n.T.Helper()
	n.Append = func(post *wire.Sealed) error {
		n.T.Errorf("%s was sent", post.Slot())
		return n.Store(post)
	}
	do()
	n.Append = nil
}

// crashAt kills the author of the next post in a step, and loses that post.
func crashAt(n *mixtest.Net, step string) {
	n.Append = func(post *wire.Sealed) error {
		if post.Slot().Step == step {
			n.Append = nil
			return mixtest.ErrCrash
		}
		return n.Store(post)
	}
}

// wantVotes has court trace every input, and checks the answer.
func wantVotes(n *mixtest.Net, rows int) {
	n.T.Helper()
	_, result, err := testkit.Must(n.Querier("court")).Trace(n.T.Context(), byVote)
	check(n.T, err)
	if len(result.Keys) != rows {
		n.T.Errorf("%d rows were traced, want %d", len(result.Keys), rows)
	}
	for i, id := range result.Keys {
		if result.Answers[i] != "choice of "+id {
			n.T.Errorf("%s was traced to %q", id, result.Answers[i])
		}
	}
}
