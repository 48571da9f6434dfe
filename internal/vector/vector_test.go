package vector_test

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/internal/vector"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A released vector must never be regenerated, only joined by new ones. So
// -update writes only the files that are missing.
var update = flag.Bool("update", false, "write the vector's missing files")

const warning = "# A released vector must never be regenerated, only joined by new ones. See docs/spec/vectors.md.\n"

func load(t *testing.T, name string, create func() []byte) []byte {
	t.Helper()
	path := filepath.Join("testdata", name)
	data, err := os.ReadFile(path)
	if *update && errors.Is(err, os.ErrNotExist) {
		data = create()
		err = errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, data, 0o644))
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func openArchive(t *testing.T) *board.Archive {
	return testkit.Must(board.OpenArchive(bytes.NewReader(load(t, "v1/board.log", func() []byte { return makeArchive(t) }))))
}

func readArchive(t *testing.T) (manifest *wire.Manifest, messages [][]byte) {
	archive := openArchive(t)
	for {
		message, err := archive.Next(t.Context())
		if errors.Is(err, io.EOF) {
			return archive.Manifest(), messages
		}
		messages = append(messages, bytes.Clone(testkit.Must(message, err)))
	}
}

// pinned compares lines with a file of the vector, after its comments.
func pinned(t *testing.T, name, heading string, got []string) {
	t.Helper()
	file := load(t, name, func() []byte { return []byte(warning + "# " + heading + "\n" + strings.Join(got, "\n") + "\n") })
	want := slices.DeleteFunc(strings.FieldsFunc(string(file), func(r rune) bool { return r == '\n' || r == '\r' }),
		func(line string) bool { return line[0] == '#' })
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("%s:\n got %s\nwant %s", name, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%s: got %d lines, want %d", name, len(got), len(want))
	}
}

const resultsHeading = "Submitted rows with their receipts, outputs, and answers: a class for each asked row, or a count."

func TestVectorAudits(t *testing.T) {
	archive := openArchive(t)
	m := testkit.Must(agent.Audit(t.Context(), agent.Config{Manifest: archive.Manifest()}, archive))
	report := m.Report()
	if report.FaultCount != 0 || len(report.Waiting) != 0 {
		t.Fatalf("faults %v, waiting for %v", report.Faults, report.Waiting)
	}

	results := submitted(m)
	outputs, _ := m.Outputs()
	for j, output := range outputs {
		results = append(results, fmt.Sprintf("output %d %q", j+1, output.Record))
	}
	for i, q := range report.Queries {
		if q.State != protocols.Done {
			results = append(results, fmt.Sprintf("query %s has no answer", q.ID))
			continue
		}
		answer := testkit.Must(partyOf(m, q.Querier).Answer(q.ID))
		got := answer.Classes
		if q.Proof == protocols.ByCount {
			got = []int{answer.Count}
		}
		if want := trueAnswer(requests[i], outputs); !slices.Equal(got, want) {
			t.Errorf("query %d answers %v, but the truth is %v", i+1, got, want)
		}
		results = append(results, fmt.Sprintf("query %s answers %v", q.ID, got))
	}
	pinned(t, "v1/results.txt", resultsHeading, results)
	pinned(t, "v1/report.txt", "The auditor's findings, without the sentences that explain them.", findings(report))
}

// submitted lists the rows with their receipts, and what became of each.
func submitted(m *protocols.Machine) []string {
	var results []string
	inputs := 0
	for i, row := range m.Submitted() {
		if row.Rejected == "" {
			inputs++
		}
		reason, _, _ := strings.Cut(row.Rejected, ":")
		results = append(results, fmt.Sprintf("row %d %q %s %s", i+1, row.ID, row.Receipt, cmp.Or(reason, fmt.Sprint("input ", inputs))))
	}
	return results
}

func trueAnswer(r protocols.Request, outputs []protocols.Output) (classes []int) {
	count := 0
	for _, row := range r.Asked {
		partner := slices.IndexFunc(outputs, func(o protocols.Output) bool { return slices.Equal(o.Record, ballots[row].Record) })
		if r.Kind == policy.TraceOut {
			partner = slices.IndexFunc(ballots, func(b protocols.Row) bool { return slices.Equal(b.Record, outputs[row].Record) })
		}
		classes, count = append(classes, int(r.Classes[partner])), count+int(r.Classes[partner])
	}
	if r.Proof == protocols.ByCount {
		return []int{count}
	}
	return classes
}

// findings leaves out the report's wording, which a later release may improve.
func findings(r *protocols.Report) []string {
	lines := []string{
		fmt.Sprintf("mixnet %s %s", r.Mixnet, r.Phase),
		fmt.Sprintf("head %s", r.Head),
		fmt.Sprintf("posts %d, skipped %d, unfinished %d, faults %d", r.Posts, r.Skipped, r.Unfinished, r.FaultCount),
		fmt.Sprintf("rows accepted %d, rejected %d; concerns %d", r.Accepted, len(r.Rejected), len(r.Concerns)),
	}
	for _, s := range r.Submitters {
		lines = append(lines, fmt.Sprintf("submitter %s, rows %d, signed off %t", s.Name, s.Rows, s.SignedOff))
	}
	for _, q := range r.Queries {
		line := fmt.Sprintf("query %s by %s, %s, %s, asked %d, classes %d: %s %s", q.ID.Short(), q.Querier, q.Kind, q.Proof, q.Asked, q.Classes, q.State, q.Rule)
		if q.Revealed != nil {
			line += fmt.Sprint("revealed ", q.Revealed.Classes)
		}
		lines = append(lines, strings.TrimSpace(line))
	}
	for _, e := range r.Timeline {
		lines = append(lines, fmt.Sprintf("post %d %s %.16s %s, bytes %d, %s", e.Position, e.Author, e.Instance, e.Step, e.Bytes, e.Outcome))
	}
	return lines
}

// Each post is made by a new party, as after a restart under a later release.
func TestVectorIsMadeAgainFromTheSeeds(t *testing.T) {
	manifest, messages := readArchive(t)
	m, ahead, remade := testkit.Must(protocols.NewMachine(manifest, protocols.Options{})), wire.NewHistory(manifest, nil), 0
	for _, message := range messages {
		if post := ahead.Add(message); post != nil && post.Slot.Instance != protocols.Intake {
			draft := testkit.Must(remake(partyOf(m, post.Slot.Author), post.Slot))
			if !bytes.Equal(testkit.Must(signerOf(post.Slot.Author).Seal(manifest, draft)).Message(0), message) {
				t.Errorf("post %d, %s, comes out differently", post.Position, post.Slot)
			}
			remade++
		}
		m.Read(message)
	}
	if want := 48; remade != want { // all but the six of intake
		t.Errorf("made %d posts, want %d", remade, want)
	}
}

func remake(p *protocols.Party, slot wire.Slot) (wire.Draft, error) {
	switch slot.Step {
	case "approve":
		return p.Decide(slot.Instance, true)
	case "ask":
		return p.Ask(requests[slot.Counter-1])
	case "reveal":
		var id wire.Hash
		err := id.UnmarshalText([]byte(slot.Instance))
		return p.Reveal(testkit.Must(id, err))
	}
	return p.Make(slot)
}

func TestVectorFollowsThePage(t *testing.T) {
	manifest, messages := readArchive(t)
	plain := vector.Open(manifest, messages, seedOf)
	plain.Verify()
	pinned(t, "v1/results.txt", resultsHeading, plain.Results)

	var challenges []string
	for _, p := range plain.Proofs {
		line := fmt.Sprintf("%2d %s %s %.16s %s", p.Position, p.Challenge, p.Slot.Author, p.Slot.Instance, p.Slot.Step)
		if p.Row > 0 {
			line += fmt.Sprint(" ", p.Row)
		} else if !plain.Remakes(p) {
			t.Errorf("the page's secrets do not give the proof in post %d, %s", p.Position, p.Slot)
		}
		if p.Failed != nil {
			line += fmt.Sprintf(" fails %d equations", len(p.Failed))
		}
		challenges = append(challenges, line)
	}
	pinned(t, "v1/challenges.txt", "Each Σ-proof: position, challenge in hex, author, instance, step, and a row's place in its post.", challenges)
}
