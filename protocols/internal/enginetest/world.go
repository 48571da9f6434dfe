// Package enginetest plays a whole mixnet of either scheme in memory, for tests.
// Start with [New].
package enginetest

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// A World has the organiser, the servers s1, s2, …, the submitters north and
// south, and the queriers court and press. They share one machine, which checks
// everything. Log holds the messages, for other machines to replay.
type World struct {
	*engine.Machine
	T   testing.TB
	Log [][]byte
	// Memo is all that the machine's verdicts allow a party to remember.
	Memo map[wire.Hash]bool

	scheme Scheme
}

// A Scheme makes a machine that has read nothing.
type Scheme func(*wire.Manifest, engine.Options) (*engine.Machine, error)

// Signer returns a party's keys, which follow from its name.
func Signer(name string) *wire.Signer {
	return testkit.Must(wire.NewSigner(name, sha256.Sum256([]byte(name))))
}

// Terms returns terms whose policy allows every query.
func Terms(threshold, servers int) wire.Terms {
	terms := wire.Terms{
		Organiser:  Signer("organiser").Identity(),
		Submitters: []wire.Identity{Signer("north").Identity(), Signer("south").Identity()},
		IDColumn:   "id", Public: []string{"booth"}, Record: []string{"vote"},
		Threshold: threshold, RecordBytes: wire.PieceBytes, MinRows: 2, MaxRows: wire.MaxRows,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1},
	}
	for k := range servers {
		terms.Servers = append(terms.Servers, Signer(fmt.Sprint("s", k+1)).Identity())
	}
	for _, name := range []string{"court", "press"} {
		terms.Queriers = append(terms.Queriers, Signer(name).Identity())
		terms.Policy.Queriers = append(terms.Policy.Queriers,
			wire.QuerierPolicy{Name: name, TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit})
	}
	return terms
}

// New returns a world with an empty log.
func New(t testing.TB, scheme Scheme, terms wire.Terms) *World {
	return Of(t, scheme, testkit.Must(wire.NewManifest(terms, Signer("organiser"))))
}

// Of is [New] for a manifest that exists.
func Of(t testing.TB, scheme Scheme, manifest *wire.Manifest) *World {
	return &World{Machine: testkit.Must(scheme(manifest, engine.Options{})), T: t, Memo: map[wire.Hash]bool{}, scheme: scheme}
}

// Fork returns a world that has read what w has, and goes its own way.
func (w *World) Fork(t testing.TB) *World {
	f := &World{T: t, Memo: maps.Clone(w.Memo), scheme: w.scheme}
	f.Machine = w.Replay(engine.Options{Verified: f.Remembers}, nil)
	f.ReadAll(w.Log...)
	return f
}

// Remembers is an [engine.Options.Verified] that knows the world's memo.
func (w *World) Remembers(hash wire.Hash) bool { return w.Memo[hash] }

// Replay returns a machine of its own that has read some messages.
func (w *World) Replay(options engine.Options, messages [][]byte) *engine.Machine {
	m := testkit.Must(w.scheme(w.Manifest(), options))
	for _, message := range messages {
		m.Read(message)
	}
	return m
}

// PartyOn returns a party, whose seed follows from its name, on any machine.
func PartyOn(m *engine.Machine, name string) *engine.Party {
	return engine.NewParty(m, name, oracle.SeedFrom(sha256.Sum256([]byte("seed of "+name))))
}

// Party returns a party on the world's machine.
func (w *World) Party(name string) *engine.Party { return PartyOn(w.Machine, name) }

// Running returns the running hash.
func (w *World) Running() wire.Hash {
	_, running := w.Head()
	return running
}

// Must ends the test on an error.
func (w *World) Must(err error) {
	w.T.Helper()
	if err != nil {
		w.T.Fatal(err)
	}
}

// ReadAll adds messages to the log, and returns the verdict on the last.
func (w *World) ReadAll(messages ...[]byte) (verdict *engine.Verdict) {
	for _, message := range messages {
		if w.Log, verdict = append(w.Log, message), w.Read(message); verdict != nil {
			for _, hash := range verdict.Memo() {
				w.Memo[hash] = true
			}
		}
	}
	return verdict
}

// Seal signs a draft in its author's name.
func (w *World) Seal(draft wire.Draft) [][]byte {
	return testkit.Must(Signer(draft.Slot.Author).Seal(w.Manifest(), draft)).Messages()
}

// Post puts a draft on the board, right or wrong.
func (w *World) Post(draft wire.Draft) *engine.Verdict {
	w.T.Helper()
	verdict := w.ReadAll(w.Seal(draft)...)
	if verdict == nil {
		w.T.Fatalf("the post for %s is a repeat", draft.Slot)
	}
	return verdict
}

// Honest posts a draft that must be no fault.
func (w *World) Honest(draft wire.Draft, err error) *wire.Post {
	w.T.Helper()
	w.Must(err)
	verdict := w.Post(draft)
	if verdict.Fault != nil {
		w.T.Fatalf("an honest post is refused: %v", verdict.Fault)
	}
	return verdict.Post
}

// Late posts a draft that must be late, and not even checked.
func (w *World) Late(draft wire.Draft) {
	w.T.Helper()
	verdict := w.Post(draft)
	if timeline := w.Report().Timeline; verdict.Fault != nil || verdict.Verified || verdict.Counted || timeline[len(timeline)-1].Outcome != "late" || !w.Taken(draft.Slot) {
		w.T.Fatalf("%s is not late: %+v, with the fault %v", draft.Slot, timeline[len(timeline)-1], verdict.Fault)
	}
}

// Unnoticed tells scripts/mutate that no other check stood in for the one that it turned off.
const Unnoticed = "the cheat went unnoticed"

// Refused posts a draft that must be its author's fault, by the named check.
func (w *World) Refused(draft wire.Draft, check string) engine.Fault {
	w.T.Helper()
	verdict := w.Post(draft)
	fault, slot := verdict.Fault, draft.Slot
	switch {
	case fault == nil:
		w.T.Fatalf("%s: %s is accepted", Unnoticed, slot)
	case fault.Author != slot.Author || fault.Instance != slot.Instance || fault.Step != slot.Step || fault.Position != verdict.Post.Position || fault.OrBoard:
		w.T.Fatalf("post %d, in %s, is wrong, but the fault is: %v", verdict.Post.Position, slot, fault)
	case !strings.Contains(fault.Check, check):
		w.T.Fatalf("the check that failed is %q, not %q", fault.Check, check)
	case verdict.Memo() != nil || verdict.Counted:
		w.T.Fatalf("a wrong post counts, or may go into the memo: %v", fault)
	}
	return *fault
}

// WantError checks that an error has some text.
func (w *World) WantError(err error, text string) {
	w.T.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		w.T.Fatalf("got the error %v, want one with %q", err, text)
	}
}
