package vector_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

func TestFormat2GetsTheReleasedVerdicts(t *testing.T) {
	for name, makeArchive := range map[string]func(*testing.T) []byte{"v2-threshold": makeThresholdArchive, "v2-corrections": makeCorrectionsArchive} {
		archive := testkit.Must(board.OpenArchive(bytes.NewReader(load(t, name+"/board.log", func() []byte { return makeArchive(t) }))))
		m, history := testkit.Must(protocols.NewMachine(archive.Manifest(), protocols.Options{})), wire.NewHistory(archive.Manifest(), nil)
		remade := 0
		for message, err := archive.Next(t.Context()); err == nil; message, err = archive.Next(t.Context()) {
			post := history.Add(message)
			draft, err := partyOf(m, post.Slot.Author).Make(post.Slot)
			if verdict := m.Read(message); err == nil && verdict.Fault == nil {
				if remade++; !bytes.Equal(draft.Body, post.Body) {
					t.Errorf("%s: its seed makes another post %d", name, post.Position)
				}
			}
		}
		report := m.Report()
		pinned(t, name+"/report.txt", "The auditor's findings, without the sentences that explain them.",
			append(findings(report), fmt.Sprintf("queries spent %d; posts that the seeds make again %d", len(m.Spent()), remade)))

		results := submitted(m)
		outputs, _ := m.Outputs()
		for j, output := range outputs {
			results = append(results, fmt.Sprintf("output %d %q, unreadable %t", j+1, output.Record, output.Unreadable))
		}
		for _, q := range report.Queries {
			if q.State == protocols.Done {
				answer := testkit.Must(partyOf(m, q.Querier).Answer(q.ID))
				results = append(results, fmt.Sprintf("query %s answers %v, count %d", q.ID, answer.Classes, answer.Count))
			}
		}
		pinned(t, name+"/results.txt", resultsHeading, results)
	}
}

func format2Terms() wire.Terms {
	return wire.Terms{
		Organiser: signerOf("org").Identity(), Submitters: identities("station", "annex"), Queriers: identities("court"),
		IDColumn: "voter", Public: []string{"booth"}, Record: []string{"vote"}, RecordBytes: 90, MinRows: 2, MaxRows: 10,
		Title: "Élection d'essai", Corrections: true,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1, Manual: true, Queriers: []wire.QuerierPolicy{
			{Name: "court", TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit},
		}},
	}
}

// takeCorrectedBallots leaves v1, v3, v4, v5 and a second v2 as the inputs. Each vote starts with its booth.
func (r *run) takeCorrectedBallots() {
	encrypt := func(id, booth string, record ...string) []byte {
		return testkit.Must(r.m.EncryptFor("station", []protocols.Row{{ID: id, Public: []string{booth}, Record: record}}))[0]
	}
	second := encrypt("v2", "north", "north, first thoughts")
	r.submit("annex", second) // rejected: it is for another submitter
	r.submit("station", encrypt("v1", "north", "north"+strings.Repeat(", three pieces", 6)), second, encrypt("v3", "south", "south"), encrypt("v4", "south", "south again"))

	// A sender who believes in one column more makes an unreadable output.
	manifest := r.m.Manifest()
	manifest.Record = []string{"vote", "remark"}
	unreadable := encrypt("v5", "south", "south", "a remark")
	manifest.Record = manifest.Record[:1]
	r.submit("station", unreadable)

	withdraw := func(replacements ...[]byte) {
		r.post(r.as("station").Withdraw([]string{protocols.Receipt(second)}, "voted again", replacements))
	}
	replacement := encrypt("v2", "north", "north, second thoughts")
	withdraw(replacement, []byte("no row")) // takes no effect
	withdraw(replacement)
	r.submit("station", second) // rejected: it was withdrawn
	r.post(r.as("station").SignOff())
	r.post(r.as("annex").SignOff())
	r.post(r.as("org").Close())
}

// makeCorrectionsArchive runs the mixnet v2-corrections of docs/spec/vectors.md, as far as its close.
func makeCorrectionsArchive(t *testing.T) []byte {
	cryptotest.SetGlobalRandom(t, 3)
	terms := format2Terms()
	terms.Servers, terms.Modulus = identities("mix1", "mix2"), residue.DefaultModulus().Bytes()
	r := newRun(t, testkit.Must(wire.NewManifest(terms, signerOf("org"))), "mix1", "mix2")
	r.settle()
	r.takeCorrectedBallots()
	return r.archive()
}

// makeThresholdArchive runs the mixnet v2-threshold of the same page.
func makeThresholdArchive(t *testing.T) []byte {
	cryptotest.SetGlobalRandom(t, 4)
	terms := format2Terms()
	terms.Servers, terms.Threshold = identities("mix1", "mix2", "mix3"), 2
	r := newRun(t, testkit.Must(wire.NewManifest(terms, signerOf("org"))), "mix3", "mix1", "mix2")
	r.settle()
	r.takeCorrectedBallots()

	due := func(name string) wire.Slot { return r.as(name).Due()[0] }
	r.post(r.as("mix2").Decide(protocols.Mix, false))
	r.post(r.as("mix1").Decide(protocols.Mix, true))
	r.post(r.as("mix3").Decide(protocols.Mix, true))
	r.post(r.as("mix2").Claim(due("mix2")))
	wrong, late := testkit.Must(r.as("mix2").Make(due("mix2"))), testkit.Must(r.as("mix1").Make(due("mix1")))
	wrong.Body[len(wrong.Body)-32] ^= 1 // in the proof's last response
	r.send(wrong)
	r.post(r.as("mix3").Make(due("mix3")))
	r.post(r.as("mix1").Make(due("mix1")))
	r.post(late, nil)
	r.settle()

	ask := func(kind policy.Kind, proof protocols.Proof, classes []uint16, asked ...int) wire.Hash {
		return r.post(r.as("court").Ask(protocols.Request{Proof: proof, Query: policy.Query{Kind: kind, Asked: asked, Classes: classes}}))
	}
	booths := []uint16{0, 1, 1, 1, 0}
	denied := ask(policy.TraceOut, protocols.ByLabel, booths, 0).String()
	r.post(r.as("mix1").Decide(denied, false))
	r.post(r.as("mix3").Decide(denied, false))

	r.order = []string{"mix2", "mix3"}
	first := ask(policy.TraceOut, protocols.ByLabel, booths, 0, 1, 2, 3, 4)
	ask(policy.TraceIn, protocols.ByLabel, []uint16{0, 1, 2, 0, 1}, 0, 4) // waits for that pass
	r.settle()
	r.post(r.as("court").Reveal(first))
	outputs, _ := r.m.Outputs()
	for j, class := range testkit.Must(r.as("court").Answer(first)).Classes {
		if north := strings.HasPrefix(outputs[j].Record[0], "north"); north != (class == 0) {
			t.Fatalf("output %d is traced to class %d", j+1, class)
		}
	}
	r.order = []string{"mix1", "mix2"}
	ask(policy.TraceOut, protocols.ByCount, booths, 1, 2, 3) // uses the labels again
	r.settle()
	return r.archive()
}
