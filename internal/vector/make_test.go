package vector_test

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/memboard"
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

func makeManifest() *wire.Manifest {
	identities := func(names ...string) (all []wire.Identity) {
		for _, name := range names {
			all = append(all, signerOf(name).Identity())
		}
		return all
	}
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
	manifest, log := makeManifest(), memboard.New()
	m := testkit.Must(protocols.NewMachine(manifest, protocols.Options{}))
	as := func(name string) *protocols.Party { return partyOf(m, name) }
	post := func(draft wire.Draft, err error) wire.Hash {
		sealed := testkit.Must(signerOf(testkit.Must(draft, err).Slot.Author).Seal(manifest, draft))
		log.Inject(sealed.Message(0))
		if fault := m.Read(sealed.Message(0)).Fault; fault != nil {
			t.Fatal(fault)
		}
		return sealed.ID()
	}
	submit := func(name string, rows ...[]byte) {
		draft, _, err := as(name).Submit(rows)
		post(draft, err)
	}
	// Instances interleave, and the log's order is not the servers'.
	settle := func() {
		for before := -1; before != len(log.Messages()); {
			before = len(log.Messages())
			for _, name := range []string{"court", "mix2", "mix1"} {
				for _, instance := range as(name).Undecided() {
					post(as(name).Decide(instance, true))
				}
				for _, slot := range as(name).Due() {
					post(as(name).Make(slot))
				}
			}
		}
	}
	settle()

	encrypt := func(id string, like protocols.Row) []byte {
		like.ID = id
		return testkit.Must(m.Encrypt([]protocols.Row{like}))[0]
	}
	plain := vector.Open(manifest, log.Messages(), seedOf)
	first := encrypt("v1", ballots[0])
	copied := slices.Concat([][]byte{[]byte("copy")}, testkit.Must(wire.DecodeFields(first))[1:])
	submit("north", first, wire.EncodeFields(copied), encrypt("v2", ballots[1]))
	submit("north", plain.Encrypt("spoilt", ballots[0].Public, ballots[0].Record, true), encrypt("v3", ballots[2]))
	submit("south", encrypt("v4", ballots[3]), encrypt("v1", ballots[3]), plain.Encrypt("v5", ballots[4].Public, ballots[4].Record, false))
	post(as("north").SignOff())
	log.Inject([]byte("junk"))
	closing := testkit.Must(as("org").Close())
	submit("south", encrypt("late", ballots[3]))
	post(closing, nil)
	settle()

	var ids []wire.Hash
	for _, request := range requests {
		ids = append(ids, post(as("court").Ask(request)))
	}
	settle()
	post(as("court").Reveal(ids[2]))

	var archive bytes.Buffer
	testkit.Must(board.Export(t.Context(), &archive, manifest, log.Client()))
	return archive.Bytes()
}
