package paper

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// A reporter is a test, a property, or the builder of a scene.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A world is a whole mixnet in memory. Its parties share one machine, which
// checks everything; log holds the messages, for other machines to replay.
type world struct {
	t        reporter
	manifest *wire.Manifest
	machine  *scheme
	signers  map[string]*wire.Signer
	parties  map[string]*party

	log      [][]byte
	posts    []logged
	verified map[wire.Hash]bool // the memo for [Options.Verified]
	// protocol is the running state of the latest query that was allowed.
	protocol protocol
}

type logged struct {
	*Verdict
	begins int // the length of the log before its last message
}

var defaultParams = sync.OnceValues(func() (*paillier.Params, error) { return paillier.NewParams(residue.DefaultModulus()) })

// newWorld enrols the servers s1, s2, …, the submitters north and south, and
// the queriers court and press, whom the policy allows everything.
func newWorld(t reporter, servers int, edit func(*wire.Terms)) *world {
	w := &world{t: t, signers: map[string]*wire.Signer{}, verified: map[wire.Hash]bool{}}
	enrol := func(name string) wire.Identity {
		signer, err := wire.NewSigner(name, sha256.Sum256([]byte(name)))
		w.must(err)
		w.signers[name] = signer
		return signer.Identity()
	}
	terms := wire.Terms{
		Organiser:  enrol("organiser"),
		Submitters: []wire.Identity{enrol("north"), enrol("south")},
		Modulus:    residue.DefaultModulus().Bytes(),
		IDColumn:   "id", Public: []string{"booth"}, Record: []string{"vote"},
		RecordBytes: 200, MinRows: 2, MaxRows: wire.MaxRows,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1},
	}
	for k := range servers {
		terms.Servers = append(terms.Servers, enrol(fmt.Sprintf("s%d", k+1)))
	}
	for _, name := range []string{"court", "press"} {
		terms.Queriers = append(terms.Queriers, enrol(name))
		terms.Policy.Queriers = append(terms.Policy.Queriers,
			wire.QuerierPolicy{Name: name, TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit})
	}
	if edit != nil {
		edit(&terms)
	}
	var err error
	w.manifest, err = wire.NewManifest(terms, w.signers["organiser"])
	w.must(err)
	w.boot(Options{})
	return w
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatalf("%v", err)
	}
}

// replay returns a machine of its own that has read the messages.
func (w *world) replay(options Options, messages [][]byte) *scheme {
	params, err := defaultParams()
	w.must(err)
	if !slices.Equal(w.manifest.Modulus, params.P.N().Bytes()) {
		params, err = paillier.NewParams(new(big.Int).SetBytes(w.manifest.Modulus))
		w.must(err)
	}
	m := newScheme(w.manifest, params, options)
	for _, message := range messages {
		m.Read(message)
	}
	return m
}

func partyOn(m *scheme, name string) *party {
	return m.party(engine.NewParty(m.Machine, name, oracle.SeedFrom(sha256.Sum256([]byte("seed of "+name)))))
}

func (w *world) boot(options Options) {
	w.machine, w.parties = w.replay(options, nil), map[string]*party{}
	for name := range w.signers {
		w.parties[name] = partyOn(w.machine, name)
	}
}

func (w *world) remembers(running wire.Hash) bool { return w.verified[running] }

// roleOptions are those of package agent, with all that the world has verified
// in the party's memo.
func (w *world) roleOptions(name string) Options {
	options := Options{Verified: w.remembers, Made: func(post *wire.Post) bool { return post.Slot.Author == name }}
	switch roles := w.manifest.Roles(name); {
	case roles.Has(wire.Server):
		options.Server = name
	case roles.Has(wire.Querier):
		options.Querier = name
	default:
		options.Skip = Mix
	}
	return options
}

// fork returns a new world that has read the first messages of w's log.
func (w *world) fork(t reporter, messages int) *world {
	f := &world{t: t, manifest: w.manifest, signers: w.signers, verified: maps.Clone(w.verified)}
	f.boot(Options{Verified: f.remembers})
	f.read(w.log[:messages]...)
	return f
}

// read adds messages to the log, and returns the verdict on the last.
func (w *world) read(messages ...[]byte) (verdict *Verdict) {
	for _, message := range messages {
		if verdict = w.machine.Read(message); verdict != nil {
			w.posts = append(w.posts, logged{verdict, len(w.log)})
			if verdict.Verified {
				w.verified[verdict.Post.Running] = true
			}
			w.exposeProtocol(verdict.Post)
		}
		w.log = append(w.log, message)
	}
	return verdict
}

func (w *world) seal(draft wire.Draft) [][]byte {
	w.t.Helper()
	sealed, err := w.signers[draft.Slot.Author].Seal(w.manifest, draft)
	w.must(err)
	return sealed.Messages()
}

// post puts a draft on the board, right or wrong.
func (w *world) post(draft wire.Draft) *Verdict {
	w.t.Helper()
	verdict := w.read(w.seal(draft)...)
	if verdict == nil {
		w.t.Fatalf("the post for %s is a repeat", draft.Slot)
	}
	return verdict
}

// honest posts a draft that must be accepted.
func (w *world) honest(draft wire.Draft, err error) *wire.Post {
	w.t.Helper()
	w.must(err)
	verdict := w.post(draft)
	if verdict.Fault != nil {
		w.t.Fatalf("an honest post is refused: %v", verdict.Fault)
	}
	return verdict.Post
}

// refused posts a draft that must be its author's fault, by the named check.
func (w *world) refused(draft wire.Draft, check string) Fault {
	w.t.Helper()
	verdict := w.post(draft)
	fault, slot := verdict.Fault, draft.Slot
	switch {
	case fault == nil:
		w.t.Fatalf("%s: %s is accepted", unnoticed, slot)
	case fault.Author != slot.Author || fault.Instance != slot.Instance || fault.Step != slot.Step || fault.Position != verdict.Post.Position:
		w.t.Fatalf("post %d, in %s, is wrong, but the fault is: %v", verdict.Post.Position, slot, fault)
	case !strings.Contains(fault.Check, check):
		w.t.Fatalf("the check that failed is %q, not %q", fault.Check, check)
	case verdict.Verified:
		w.t.Fatalf("a wrong post may go into the memo: %v", fault)
	}
	return *fault
}

// unnoticed tells scripts/mutate that no other check stood in for the one that it turned off.
const unnoticed = "the cheat went unnoticed"

func wantError(t reporter, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got the error %v, want one with %q", err, text)
	}
}
