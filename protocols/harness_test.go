package protocols

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A world is a whole mixnet in memory. Its parties share one machine, which
// checks everything; log holds the messages, for other machines to replay.
type world struct {
	t        testing.TB
	manifest *wire.Manifest
	machine  *Machine
	signers  map[string]*wire.Signer
	parties  map[string]*Party
	log      [][]byte
}

func newWorld(t testing.TB, servers int, edit func(*wire.Terms)) *world {
	w := &world{t: t, signers: map[string]*wire.Signer{}, parties: map[string]*Party{}}
	enrol := func(name string) wire.Identity {
		signer, err := wire.NewSigner(name, sha256.Sum256([]byte(name)))
		w.must(err)
		w.signers[name] = signer
		return signer.Identity()
	}
	terms := wire.Terms{
		Organiser:  enrol("organiser"),
		Submitters: []wire.Identity{enrol("north")},
		Queriers:   []wire.Identity{enrol("court")},
		Modulus:    residue.DefaultModulus().Bytes(),
		IDColumn:   "id", Public: []string{"booth"}, Record: []string{"vote"},
		RecordBytes: 200, MinRows: 2, MaxRows: wire.MaxRows,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1, Queriers: []wire.QuerierPolicy{
			{Name: "court", TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit},
		}},
	}
	for k := range servers {
		terms.Servers = append(terms.Servers, enrol(fmt.Sprintf("s%d", k+1)))
	}
	if edit != nil {
		edit(&terms)
	}
	var err error
	w.manifest, err = wire.NewManifest(terms, w.signers["organiser"])
	w.must(err)
	w.machine, err = NewMachine(w.manifest, Options{})
	w.must(err)
	for name := range w.signers {
		w.parties[name] = NewParty(w.machine, name, oracle.SeedFrom(sha256.Sum256([]byte("seed of "+name))))
	}
	return w
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// post puts a draft on the board, right or wrong.
func (w *world) post(draft wire.Draft) (verdict *Verdict) {
	w.t.Helper()
	sealed, err := w.signers[draft.Slot.Author].Seal(w.manifest, draft)
	w.must(err)
	for _, message := range sealed.Messages() {
		w.log = append(w.log, message)
		verdict = w.machine.Read(message)
	}
	return verdict
}

// honest posts a draft that must be accepted.
func (w *world) honest(draft wire.Draft, err error) *wire.Post {
	w.t.Helper()
	w.must(err)
	verdict := w.post(draft)
	if verdict.Fault != nil {
		w.t.Fatal(verdict.Fault)
	}
	return verdict.Post
}

// run lets the parties post until nothing is due.
func (w *world) run() {
	w.t.Helper()
	for busy := true; busy; {
		busy = false
		for _, identity := range w.manifest.Parties() {
			party := w.parties[identity.Name]
			if due := party.Due(); len(due) > 0 {
				w.honest(party.Make(due[0]))
				busy = true
			}
		}
	}
}

func (w *world) mix(rows []Row) {
	w.t.Helper()
	w.run()
	encrypted, err := w.machine.Encrypt(rows)
	w.must(err)
	for len(encrypted) > 0 {
		draft, n, err := w.parties["north"].Submit(encrypted)
		w.honest(draft, err)
		encrypted = encrypted[n:]
	}
	w.honest(w.parties["north"].SignOff())
	w.honest(w.parties["organiser"].Close())
	w.run()
}

func (w *world) trace(r Request) *Answer {
	w.t.Helper()
	id := w.honest(w.parties["court"].Ask(r)).ID
	w.run()
	answer, err := w.parties["court"].Answer(id)
	w.must(err)
	return answer
}

func ballots(n int) []Row {
	rows := make([]Row, n)
	for i := range rows {
		rows[i] = Row{ID: fmt.Sprint("v", i), Public: []string{fmt.Sprint(i % 3)}, Record: []string{fmt.Sprint("vote ", i)}}
	}
	return rows
}

func TestEveryProofTracesBothWays(t *testing.T) {
	w, rows := newWorld(t, 3, nil), ballots(7)
	w.mix(rows)
	outputs, _ := w.machine.Outputs()
	source, target := make([]int, len(rows)), make([]int, len(rows))
	for j, output := range outputs {
		source[j] = slices.IndexFunc(rows, func(r Row) bool { return slices.Equal(r.Record, output.Record) })
		target[source[j]] = j
	}
	asked, classes := []int{0, 2, 3, 6}, []uint16{0, 1, 1, 0, 1, 0, 0}
	for kind, partner := range map[policy.Kind][]int{policy.TraceIn: target, policy.TraceOut: source} {
		var want []int
		for _, row := range asked {
			want = append(want, int(classes[partner[row]]))
		}
		for _, proof := range []Proof{BySignature, ByLabel, ByCount} {
			got := w.trace(Request{Query: policy.Query{Kind: kind, Asked: asked, Classes: classes}, Proof: proof})
			if got.Count != newAnswer(want).Count || proof != ByCount && !slices.Equal(got.Classes, want) {
				t.Errorf("trace %s by %s: got %v, want %v", kind, proof, got, want)
			}
		}
	}
}
