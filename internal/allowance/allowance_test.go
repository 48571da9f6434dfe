package allowance

import (
	"bytes"
	"crypto/sha256"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

func signer(name string) *wire.Signer {
	return testkit.Must(wire.NewSigner(name, sha256.Sum256([]byte(name))))
}

func manifest(edit func(*wire.Terms)) *wire.Manifest {
	terms := wire.Terms{
		Organiser:  signer("org").Identity(),
		Servers:    []wire.Identity{signer("ann").Identity(), signer("bob").Identity()},
		Submitters: []wire.Identity{signer("booth").Identity(), signer("org").Identity()},
		Queriers:   []wire.Identity{signer("court").Identity()},
		Modulus:    bytes.Repeat([]byte{0xff}, 256),
		IDColumn:   "voter", Public: []string{"booth"}, Record: []string{"vote"}, RecordBytes: 200, MinRows: 2, MaxRows: 100,
		Policy: wire.Policy{MinCrowd: 20, MinCrowdAsked: 1, Queriers: []wire.QuerierPolicy{
			{Name: "court", TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: 500},
		}},
	}
	edit(&terms)
	return testkit.Must(wire.NewManifest(terms, signer("org")))
}

func allowance(party string, edit func(*wire.Terms)) Allowance { return Of(manifest(edit), party) }

func TestMessagesAreCountedAsWireCutsThem(t *testing.T) {
	m := manifest(func(*wire.Terms) {})
	for _, size := range []int{chunkBytes, chunkBytes + 1, 2*chunkBytes + 1} {
		draft := wire.Draft{Slot: wire.Slot{Author: "ann", Instance: "mix", Step: "shuffle"}, Basis: m.ID(), Body: make([]byte, size)}
		var b budget
		b.add(1, float64(size))
		if want := testkit.Must(signer("ann").Seal(m, draft)).Len(); int(b.messages) != want {
			t.Errorf("a body of %d bytes is counted as %v messages, and takes %d", size, b.messages, want)
		}
	}
}

// A server that loses every race posts t shuffles, an opening and a delivery in
// the mix, in the preparation, and in each query.
func TestAServersAllowanceCoversEveryLateStep(t *testing.T) {
	const rows, threshold, queries = 2_000_000, 2, 7
	var width int64
	got := allowance("ann", func(terms *wire.Terms) {
		terms.Threshold, terms.Modulus, terms.MaxRows = threshold, nil, rows/2
		terms.Policy.Queriers[0].MaxQueries = queries
		width = int64(testkit.Must(wire.NewManifest(*terms, signer("org"))).Pieces())
	})
	pass := func(w int64) int64 { return (threshold*32*(w+8) + 32*w + 64) * rows }
	if least := pass(width) + (1+queries)*pass(1); got.Bytes < least || got.Bytes > least+least/20 {
		t.Errorf("the allowance is %d bytes, and the steps take %d", got.Bytes, least)
	}
}

func TestAllowancesAddUpAndDoNotOverflow(t *testing.T) {
	same := func(*wire.Terms) {}
	if both, submitter := allowance("org", same), allowance("booth", same); both.Messages != submitter.Messages+1 || submitter.Messages != 101 {
		t.Errorf("an organiser who submits has %+v, and a submitter %+v", both, submitter)
	}
	if got := allowance("eve", same); got != (Allowance{}) {
		t.Errorf("a stranger has %+v", got)
	}
	largest := allowance("ann", func(terms *wire.Terms) {
		terms.MaxRows, terms.RecordBytes, terms.Modulus = wire.MaxRows, wire.MaxBlocks*wire.BlockBytes-wire.SaltBytes, append(terms.Modulus, terms.Modulus...)
		for i := range 300 {
			name := "q" + wire.Hash{byte(i), byte(i >> 8)}.Short()
			terms.Queriers = append(terms.Queriers, signer(name).Identity())
			terms.Policy.Queriers = append(terms.Policy.Queriers, wire.QuerierPolicy{Name: name, MaxQueries: wire.NoLimit})
		}
	})
	if largest.Bytes != 1<<60 || largest.Messages <= 0 {
		t.Errorf("the largest mixnet gives %+v", largest)
	}
}
