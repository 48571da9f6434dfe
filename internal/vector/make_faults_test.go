package vector_test

import (
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/internal/vector"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// oddBallots are the inputs of v1-faults. The first fills three blocks, the
// second is not UTF-8, and the third is longer than the manifest allows.
var oddBallots = []protocols.Row{
	{ID: "v1", Public: []string{"north"}, Record: []string{"yes", strings.Repeat("three blocks ", 34)}},
	{ID: "v2", Public: []string{"north"}, Record: []string{"\xff", ""}},
	{ID: "v3", Public: []string{"north"}, Record: []string{"no", strings.Repeat("too long ", 55)}},
	{ID: "v4", Public: []string{"south"}, Record: []string{"yes", "4"}},
	{ID: "v5", Public: []string{"south"}, Record: []string{"no", "5"}},
	{ID: "v6", Public: []string{"south"}, Record: []string{"yes", "6"}},
}

func makeFaultsManifest() *wire.Manifest {
	return testkit.Must(wire.NewManifest(wire.Terms{
		Organiser: signerOf("org").Identity(), Servers: identities("mix1", "mix2", "mix3"),
		Submitters: identities("station", "idle"), Queriers: identities("court", "study"),
		Modulus:  residue.DefaultModulus().Bytes(),
		IDColumn: "voter", Public: []string{"booth"}, Record: []string{"vote", "remark"},
		RecordBytes: 450, MinRows: 2, MaxRows: 10,
		Policy: wire.Policy{MinCrowd: 2, MinCrowdAsked: 1, Manual: true, Queriers: []wire.QuerierPolicy{
			{Name: "court", TraceIn: true, TraceOut: true, MaxQueries: 3, MaxAsked: 10},
			{Name: "study", TraceIn: true, MaxQueries: wire.NoLimit, MaxAsked: 10, MinDistinct: []wire.Distinct{{Column: "vote", Least: 2}}},
		}},
	}, signerOf("org")))
}

// makeFaultsArchive runs the mixnet v1-faults of docs/spec/vectors.md.
func makeFaultsArchive(t *testing.T) []byte {
	cryptotest.SetGlobalRandom(t, 2) // for the manifest
	r := newRun(t, makeFaultsManifest(), "court", "mix3", "mix1", "mix2")
	r.settle()
	r.takeOddBallots()
	r.settle()
	r.askAndMisbehave()
	return r.archive()
}

func (r *run) takeOddBallots() {
	// Unlike tmix's own sender, this one encrypts whatever it is given.
	plain := vector.Open(r.m.Manifest(), r.log.Messages(), seedOf)
	var rows [][]byte
	for _, row := range oddBallots {
		rows = append(rows, plain.Encrypt(row.ID, row.Public, row.Record, false))
	}
	r.submit("station", rows...)
	r.post(r.as("station").SignOff())
	closing := testkit.Must(r.as("org").Close())
	r.post(closing, nil)
	r.post(r.as("idle").SignOff()) // late

	wrongRole, taken, unknownBasis := closing, closing, closing
	wrongRole.Slot.Author, taken.Body, unknownBasis.Basis = "station", nil, wire.Hash{1}
	for _, draft := range []wire.Draft{wrongRole, taken, unknownBasis} {
		r.send(draft)
	}
}

func (r *run) askAndMisbehave() {
	outputs, _ := r.m.Outputs()
	unreadable := slices.IndexFunc(outputs, func(o protocols.Output) bool { return o.Unreadable })
	ask := func(querier string, proof protocols.Proof, kind policy.Kind, row int, classes []uint16, by ...string) wire.Hash {
		return r.post(r.as(querier).Ask(protocols.Request{Proof: proof, By: by, Query: policy.Query{Kind: kind, Asked: []int{row}, Classes: classes}}))
	}
	set := func(rows ...int) []uint16 {
		classes := make([]uint16, len(outputs))
		for _, row := range rows {
			classes[row] = 1
		}
		return classes
	}
	other := func(steps int) int { return (unreadable + steps) % len(outputs) }
	booths, half := set(3, 4, 5), set(other(0), other(1), other(2))

	ask("court", protocols.ByLabel, policy.TraceIn, 0, set(other(1)))           // min_crowd
	ask("study", protocols.ByLabel, policy.TraceIn, 0, set(other(0), other(1))) // min_distinct, as one of the two has no value
	first := ask("court", protocols.ByLabel, policy.TraceOut, unreadable, booths, "booth")
	r.settle()
	r.post(r.as("court").Reveal(first))

	// The second of these may single input 0 out only because the first asks about it.
	leanedOn := ask("court", protocols.ByLabel, policy.TraceIn, 0, half).String()
	leaning := ask("court", protocols.ByLabel, policy.TraceOut, unreadable, set(0)).String()
	late := testkit.Must(r.as("mix3").Decide(leanedOn, true))
	r.post(r.as("mix1").Decide(leanedOn, true))
	r.post(r.as("mix2").Decide(leanedOn, false))
	r.post(late, nil)
	ask("court", protocols.BySignature, policy.TraceIn, 1, half) // max_queries, as the denied one stays spent
	r.post(r.as("mix3").Decide(leaning, false))                  // releases both
	ask("court", protocols.BySignature, policy.TraceIn, 1, half)
	r.settle()

	spoilt := ask("court", protocols.ByCount, policy.TraceOut, unreadable, booths).String()
	for _, name := range []string{"mix1", "mix2", "mix3"} {
		r.post(r.as(name).Decide(spoilt, true))
	}
	r.post(r.as("mix1").Make(r.as("mix1").Due()[0]))
	shuffle := testkit.Must(r.as("mix2").Make(r.as("mix2").Due()[0]))
	shuffle.Body[len(shuffle.Body)-1] ^= 1 // in the proof's last response
	r.send(shuffle)
	ask("court", protocols.ByCount, policy.TraceOut, unreadable, booths) // max_queries, as the failed one stays spent
}
