package paper

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// This file is how a world's honest parties behave.

// runWhere lets the parties post, each step in server order, until none of the
// wanted slots is due.
func (w *world) runWhere(wanted func(wire.Slot) bool) {
	w.t.Helper()
	for {
		var due []wire.Slot
		for _, identity := range w.manifest.Parties() {
			due = append(due, w.parties[identity.Name].Due()...)
		}
		due = slices.DeleteFunc(due, func(slot wire.Slot) bool { return !wanted(slot) })
		if len(due) == 0 {
			return
		}
		for _, slot := range due {
			w.honest(w.parties[slot.Author].Make(slot))
		}
	}
}

func (w *world) run() {
	w.t.Helper()
	w.runWhere(func(wire.Slot) bool { return true })
}

func (w *world) runOnly(instance string) {
	w.t.Helper()
	w.runWhere(func(slot wire.Slot) bool { return slot.Instance == instance })
}

func (w *world) encrypt(rows ...Row) [][]byte {
	w.t.Helper()
	encrypted, err := w.machine.EncryptFor("", rows)
	w.must(err)
	return encrypted
}

func (w *world) submit(submitter string, encrypted ...[]byte) {
	w.t.Helper()
	for len(encrypted) > 0 {
		draft, n, err := w.parties[submitter].Submit(encrypted)
		w.honest(draft, err)
		encrypted = encrypted[n:]
	}
}

// close ends intake, after the sign-off of each submitter that still can.
func (w *world) close() {
	w.t.Helper()
	for _, submitter := range w.manifest.Submitters {
		if !w.machine.Taken(wire.Slot{Author: submitter.Name, Instance: Intake, Step: stepSignOff}) {
			w.honest(w.parties[submitter.Name].SignOff())
		}
	}
	w.honest(w.parties["organiser"].Close())
}

// approve has the operators allow all that waits for them.
func (w *world) approve() {
	w.t.Helper()
	for _, server := range w.machine.Servers {
		for _, instance := range w.parties[server].Undecided() {
			w.honest(w.parties[server].Decide(instance, true))
		}
	}
}

// mix goes from wherever the world is to the outputs, with some more rows.
func (w *world) mix(rows []Row) {
	w.t.Helper()
	w.run()
	if w.machine.Instance(Mix) == nil {
		w.submit("north", w.encrypt(rows...)...)
		w.close()
	}
	w.approve()
	w.run()
	w.wantState(Mix, Done)
}

func (w *world) ask(querier string, r Request) wire.Hash {
	w.t.Helper()
	return w.honest(w.parties[querier].Ask(r)).ID
}

// trace has the court ask a query, which must get the plain answer.
func (w *world) trace(r Request) *Answer {
	w.t.Helper()
	id := w.ask("court", r)
	w.approve()
	w.run()
	return w.wantPlainAnswer(w.parties["court"], id)
}

// sources returns each output's input, from the servers' secret permutations.
func (w *world) sources() []int {
	sources := upTo(len(w.machine.InputRows))
	for _, server := range w.machine.Servers {
		sources = pick(sources, partyOn(w.machine, server).pi().Order(shuffle.Forward))
	}
	return sources
}

func (w *world) plainAnswer(r Request) *Answer {
	sources, answer := w.sources(), new(Answer)
	for _, row := range r.Asked {
		partner := sources[row]
		if r.Kind == policy.TraceIn {
			partner = slices.Index(sources, row)
		}
		if r.Proof != ByCount {
			answer.Classes = append(answer.Classes, int(r.Classes[partner]))
		}
		if r.Classes[partner] == 1 {
			answer.Count++
		}
	}
	return answer
}

func (w *world) wantPlainAnswer(querier *party, id wire.Hash) *Answer {
	w.t.Helper()
	answer, err := querier.Answer(id)
	w.must(err)
	request, _ := w.machine.Request(id)
	if want := w.plainAnswer(request); !reflect.DeepEqual(answer, want) {
		w.t.Fatalf("the answer to %+v is %v, not %v", request, answer, want)
	}
	return answer
}

// wantOutputs checks that the outputs are the records of exactly these rows.
func (w *world) wantOutputs(rows []Row) {
	w.t.Helper()
	inputs, _ := w.machine.Inputs()
	outputs, _ := w.machine.Outputs()
	if len(inputs) != len(rows) || len(outputs) != len(rows) {
		w.t.Fatalf("%d inputs became %d outputs, want %d", len(inputs), len(outputs), len(rows))
	}
	for j, i := range w.sources() {
		if inputs[i].ID != rows[i].ID || !slices.Equal(inputs[i].Public, rows[i].Public) || !reflect.DeepEqual(outputs[j], Output{Record: rows[i].Record}) {
			w.t.Fatalf("row %q went in as %+v, and came out as %+v", rows[i], inputs[i], outputs[j])
		}
	}
}

func (w *world) wantState(instance string, state State) {
	w.t.Helper()
	if status := w.machine.Status(instance); status.Instance != instance || status.State != state {
		w.t.Fatalf("%v; want %s to be %s", status, engine.InstanceTitle(instance), state)
	}
}

func (w *world) lastQuery() *engine.Query { return w.machine.Queries()[len(w.machine.Queries())-1] }

func (w *world) running() wire.Hash {
	_, running := w.machine.Head()
	return running
}

// exposeProtocol lets a cheat reach the state of a new query.
func (w *world) exposeProtocol(post *wire.Post) {
	if q := w.machine.Query(post.ID.String()); q != nil && !q.State.Ended() {
		w.protocol = q.Trace.(*query).protocol
	}
}

func ballots(n int) []Row {
	rows := make([]Row, n)
	for i := range rows {
		rows[i] = Row{ID: fmt.Sprint("v", i), Public: []string{fmt.Sprint(i % 3)}, Record: []string{fmt.Sprint("vote ", i)}}
	}
	return rows
}

func request(kind policy.Kind, proof Proof, asked []int, classes ...uint16) Request {
	return Request{Query: policy.Query{Kind: kind, Asked: asked, Classes: classes}, Proof: proof}
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
