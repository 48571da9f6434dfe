package vector_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

func TestFaultsGetTheReleasedVerdicts(t *testing.T) {
	file := load(t, "v1-faults/board.log", func() []byte { return makeFaultsArchive(t) })
	archive := testkit.Must(board.OpenArchive(bytes.NewReader(file)))
	m := testkit.Must(agent.Audit(t.Context(), agent.Config{Manifest: archive.Manifest()}, archive))
	report := m.Report()

	lines := append(findings(report), fmt.Sprint("queries spent ", len(m.Spent())))
	for _, f := range report.Faults {
		lines = append(lines, fmt.Sprintf("fault in post %d by %s, ends its instance %t, or the board's %t", f.Position, f.Author, f.Fatal, f.OrBoard))
	}
	pinned(t, "v1-faults/report.txt", "The auditor's findings, without the sentences that explain them.", lines)

	results := submitted(m)
	outputs, _ := m.Outputs()
	inputOf := make([]int, len(outputs))
	for j, output := range outputs {
		results = append(results, fmt.Sprintf("output %d %q, unreadable %t", j+1, output.Record, output.Unreadable))
		inputOf[j] = slices.IndexFunc(oddBallots, func(b protocols.Row) bool {
			return slices.Equal(b.Record, output.Record) || output.Unreadable && b.ID == "v2"
		})
	}
	for _, q := range report.Queries {
		if q.State != protocols.Done {
			continue
		}
		request, _ := m.Request(q.ID)
		partner := inputOf[request.Asked[0]]
		if request.Kind == policy.TraceIn {
			partner = slices.Index(inputOf, request.Asked[0])
		}
		got := testkit.Must(partyOf(m, q.Querier).Answer(q.ID)).Classes
		if want := []int{int(request.Classes[partner])}; !slices.Equal(got, want) {
			t.Errorf("query %s answers %v, but the truth is %v", q.ID.Short(), got, want)
		}
		results = append(results, fmt.Sprintf("query %s answers %v", q.ID, got))
	}
	pinned(t, "v1-faults/results.txt", resultsHeading, results)
}
