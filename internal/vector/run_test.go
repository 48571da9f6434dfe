package vector_test

import (
	"bytes"
	"testing"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/memboard"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A run plays every party of a mixnet, to make a vector.
type run struct {
	t     *testing.T
	m     *protocols.Machine
	log   *memboard.Board
	order []string // in which parties take their turns, which need not be the manifest's
}

func newRun(t *testing.T, manifest *wire.Manifest, order ...string) *run {
	return &run{t, testkit.Must(protocols.NewMachine(manifest, protocols.Options{})), memboard.New(), order}
}

func (r *run) as(name string) *protocols.Party { return partyOf(r.m, name) }

// send posts a draft, right or wrong.
func (r *run) send(draft wire.Draft) *protocols.Verdict {
	message := testkit.Must(signerOf(draft.Slot.Author).Seal(r.m.Manifest(), draft)).Message(0)
	r.log.Inject(message)
	return r.m.Read(message)
}

// post posts a draft that must be no fault, and returns its id.
func (r *run) post(draft wire.Draft, err error) wire.Hash {
	verdict := r.send(testkit.Must(draft, err))
	if verdict.Fault != nil {
		r.t.Fatal(verdict.Fault)
	}
	return verdict.Post.ID
}

func (r *run) submit(name string, rows ...[]byte) {
	draft, _, err := r.as(name).Submit(rows)
	r.post(draft, err)
}

// settle approves and posts until nothing is due. Instances interleave.
func (r *run) settle() {
	for before := -1; before != len(r.log.Messages()); {
		before = len(r.log.Messages())
		for _, name := range r.order {
			for _, instance := range r.as(name).Undecided() {
				r.post(r.as(name).Decide(instance, true))
			}
			for _, slot := range r.as(name).Due() {
				r.post(r.as(name).Make(slot))
			}
		}
	}
}

func (r *run) archive() []byte {
	var archive bytes.Buffer
	testkit.Must(board.Export(r.t.Context(), &archive, r.m.Manifest(), r.log.Client()))
	return archive.Bytes()
}
