package enginetest

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// This file is how a world's honest parties behave.

// RunUntil lets some parties post, the first that can each time, until a step of
// that name is due for one of them or nothing is. With no names, all do.
func (w *World) RunUntil(step string, names ...string) {
	w.T.Helper()
	if names == nil {
		names = append(slices.Clone(w.Servers), "court", "press")
	}
	var parties []*engine.Party
	for _, name := range names {
		parties = append(parties, w.Party(name))
	}
	for {
		i := slices.IndexFunc(parties, func(p *engine.Party) bool { return len(p.Due()) > 0 })
		if i < 0 || parties[i].Due()[0].Step == step {
			return
		}
		w.Honest(parties[i].Make(parties[i].Due()[0]))
	}
}

// Run is [World.RunUntil] to the end.
func (w *World) Run(names ...string) {
	w.T.Helper()
	w.RunUntil("", names...)
}

// Make returns a party's post for the step that is due in an instance.
func (w *World) Make(name, instance string) wire.Draft {
	w.T.Helper()
	draft, err := w.Party(name).Make(wire.Slot{Author: name, Instance: instance, Step: w.Status(instance).Step})
	w.Must(err)
	return draft
}

// Decide has some servers' operators approve or deny an instance.
func (w *World) Decide(instance string, approve bool, servers ...string) {
	w.T.Helper()
	for _, name := range servers {
		w.Honest(w.Party(name).Decide(instance, approve))
	}
}

// Ballots returns rows whose records give their ids away, so that a test knows the links.
func Ballots(from, to int) (rows []engine.Row) {
	for i := from; i < to; i++ {
		rows = append(rows, engine.Row{ID: fmt.Sprint("v", i), Public: []string{fmt.Sprint(i % 3)}, Record: []string{fmt.Sprint("of v", i)}})
	}
	return rows
}

// Encrypt returns rows for a submitter to post.
func (w *World) Encrypt(submitter string, rows ...engine.Row) [][]byte {
	w.T.Helper()
	encrypted, err := w.EncryptFor(submitter, rows)
	w.Must(err)
	return encrypted
}

// Submit posts encrypted rows, and returns what became of them.
func (w *World) Submit(submitter string, encrypted ...[]byte) []engine.Submitted {
	w.T.Helper()
	before := len(w.Entries())
	for len(encrypted) > 0 {
		draft, n, err := w.Party(submitter).Submit(encrypted)
		w.Honest(draft, err)
		encrypted = encrypted[n:]
	}
	return w.Submitted()[before:]
}

// Close ends intake, after both submitters have signed off.
func (w *World) Close() {
	w.T.Helper()
	w.Honest(w.Party("north").SignOff())
	w.Honest(w.Party("south").SignOff())
	w.Honest(w.Party("organiser").Close())
}

// Fill makes the keys, has north submit so many ballots, and closes.
func (w *World) Fill(rows int) *World {
	w.T.Helper()
	w.Run()
	w.Submit("north", w.Encrypt("north", Ballots(0, rows)...)...)
	w.Close()
	return w
}

// Request returns a query.
func Request(kind policy.Kind, proof engine.Proof, asked []int, classes ...uint16) engine.Request {
	return engine.Request{Query: policy.Query{Kind: kind, Asked: asked, Classes: classes}, Proof: proof}
}

// Ask posts a query, and returns its instance.
func (w *World) Ask(querier string, r engine.Request) string {
	w.T.Helper()
	return w.Honest(w.Party(querier).Ask(r)).ID.String()
}

// WantState checks where an instance stands.
func (w *World) WantState(instance string, state engine.State) {
	w.T.Helper()
	if in := w.Instance(instance); in == nil || in.State != state {
		w.T.Fatalf("%v; want %s to be %s", w.Status(instance), engine.InstanceTitle(instance), state)
	}
}

// Sources returns each output's input. The outputs must be the inputs' ballots, each once.
func (w *World) Sources() []int {
	w.T.Helper()
	w.WantState(engine.Mix, engine.Done)
	inputs, _ := w.Inputs()
	outputs, _ := w.Outputs()
	var sources []int
	for _, output := range outputs {
		i := slices.IndexFunc(inputs, func(row engine.Submitted) bool { return output.Record[0] == "of "+row.ID })
		if i < 0 || slices.Contains(sources, i) {
			w.T.Fatalf("the inputs %v became %v", inputs, outputs)
		}
		sources = append(sources, i)
	}
	return sources
}

// TrueAnswer returns what a query should tell.
func (w *World) TrueAnswer(r engine.Request) *engine.Answer {
	w.T.Helper()
	sources := w.Sources()
	var classes []int
	for _, row := range r.Asked {
		partner := sources[row]
		if r.Kind == policy.TraceIn {
			partner = slices.Index(sources, row)
		}
		classes = append(classes, int(r.Classes[partner]))
	}
	answer := engine.NewAnswer(classes)
	if r.Proof == engine.ByCount {
		answer.Classes = nil
	}
	return answer
}

// WantAnswer checks that a query's querier reads the true answer.
func (w *World) WantAnswer(instance string) {
	w.T.Helper()
	q := w.Query(instance)
	answer, err := w.Party(q.Report.Querier).Answer(q.Report.ID)
	w.Must(err)
	if want := w.TrueAnswer(q.Request); !reflect.DeepEqual(answer, want) {
		w.T.Fatalf("the answer to %+v is %v, not %v", q.Request, answer, want)
	}
}

// WantFaults checks that an auditor who takes nothing on trust finds just these
// faults, and all else that the world's machine does.
func (w *World) WantFaults(faults ...engine.Fault) {
	w.T.Helper()
	report := w.Replay(engine.Options{}, w.Log).Report()
	if !slices.Equal(report.Faults, faults) || !reflect.DeepEqual(report, w.Report()) {
		w.T.Fatalf("the auditor finds %+v\nwant the faults %v, in %+v", report, faults, w.Report())
	}
}
