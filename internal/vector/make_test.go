package vector_test

import (
	"crypto/sha256"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/internal/vector"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// The published secrets.
func seedOf(name string) [32]byte { return sha256.Sum256([]byte("seed of " + name)) }

func signerOf(name string) *wire.Signer {
	return testkit.Must(wire.NewSigner(name, sha256.Sum256([]byte(name))))
}

func partyOf(m *protocols.Machine, name string) *protocols.Party {
	return protocols.NewParty(m, name, oracle.SeedFrom(seedOf(name)))
}

// ballots are the rows that count, in the order of the input list. No two
// records are alike, so the true answer to any query can be read off the outputs.
var ballots = []protocols.Row{
	{ID: "v1", Public: []string{"north"}, Record: []string{"yes", ""}},
	{ID: "v2", Public: []string{"north"}, Record: []string{"no", "नहीं"}},
	{ID: "v3", Public: []string{"north"}, Record: []string{"yes", strings.Repeat("two blocks ", 20)}},
	{ID: "v4", Public: []string{"south"}, Record: []string{"no", ""}},
	{ID: "v5", Public: []string{"south"}, Record: []string{"", "blank"}},
}

// requests are the queries, by their counters from 1. The last splits a booth.
var requests = []protocols.Request{
	{Proof: protocols.BySignature, Query: policy.Query{Kind: policy.TraceIn, Asked: []int{0, 2, 3, 4}, Classes: []uint16{0, 1, 2, 1, 0}}},
	{Proof: protocols.BySignature, Query: policy.Query{Kind: policy.TraceOut, Asked: []int{0, 1, 3, 4}, Classes: []uint16{0, 0, 0, 1, 1}}, By: []string{"booth"}},
	{Proof: protocols.ByLabel, Query: policy.Query{Kind: policy.TraceIn, Asked: []int{1, 2, 4}, Classes: []uint16{2, 0, 1, 0, 1}}},
	{Proof: protocols.ByCount, Query: policy.Query{Kind: policy.TraceOut, Asked: []int{0, 1, 2, 4}, Classes: []uint16{1, 1, 1, 0, 0}}},
	{Proof: protocols.ByLabel, Query: policy.Query{Kind: policy.TraceOut, Asked: []int{0}, Classes: []uint16{0, 1, 0, 1, 1}}},
}

func identities(names ...string) (all []wire.Identity) {
	for _, name := range names {
		all = append(all, signerOf(name).Identity())
	}
	return all
}

func makeManifest() *wire.Manifest {
	return testkit.Must(wire.NewManifest(wire.Terms{
		Organiser: signerOf("org").Identity(), Servers: identities("mix1", "mix2"),
		Submitters: identities("north", "south"), Queriers: identities("court"),
		Modulus:  residue.DefaultModulus().Bytes(),
		IDColumn: "voter", Public: []string{"booth"}, Record: []string{"vote", "remark"},
		RecordBytes: 300, MinRows: 2, MaxRows: 10,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1, Queriers: []wire.QuerierPolicy{{
			Name: "court", TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit, WholeGroups: []string{"booth"},
		}}},
	}, signerOf("org")))
}

// makeArchive runs the mixnet that docs/spec/vectors.md describes.
func makeArchive(t *testing.T) []byte {
	cryptotest.SetGlobalRandom(t, 1) // for the manifest and the senders
	r := newRun(t, makeManifest(), "court", "mix2", "mix1")
	r.settle()

	encrypt := func(id string, like protocols.Row) []byte {
		like.ID = id
		return testkit.Must(r.m.Encrypt([]protocols.Row{like}))[0]
	}
	plain := vector.Open(r.m.Manifest(), r.log.Messages(), seedOf)
	first := encrypt("v1", ballots[0])
	copied := slices.Concat([][]byte{[]byte("copy")}, testkit.Must(wire.DecodeFields(first))[1:])
	r.submit("north", first, wire.EncodeFields(copied), encrypt("v2", ballots[1]))
	r.submit("north", plain.Encrypt("spoilt", ballots[0].Public, ballots[0].Record, true), encrypt("v3", ballots[2]))
	r.submit("south", encrypt("v4", ballots[3]), encrypt("v1", ballots[3]), plain.Encrypt("v5", ballots[4].Public, ballots[4].Record, false))
	r.post(r.as("north").SignOff())
	r.log.Inject([]byte("junk"))
	closing := testkit.Must(r.as("org").Close())
	r.submit("south", encrypt("late", ballots[3]))
	r.post(closing, nil)
	r.settle()

	var ids []wire.Hash
	for _, request := range requests {
		ids = append(ids, r.post(r.as("court").Ask(request)))
	}
	r.settle()
	r.post(r.as("court").Reveal(ids[2]))
	return r.archive()
}
