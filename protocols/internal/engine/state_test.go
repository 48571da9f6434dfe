package engine_test

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// eventful plays a little of everything that a machine has to hold.
func eventful(w *enginetest.World) {
	d := atDesk(w)
	d.Submit("south", nil, nil, d.ballot("south", 1), make([]byte, wire.MaxMessage)) // in two chunks
	d.Honest(d.withdrawal(0, d.ballot("north", 0)), nil)
	d.Submit("north", d.norths[0])
	d.Refused(d.raw("north", nil), "missing")
	d.Close()
	d.Decide(engine.Mix, true, d.Servers...)
	d.Run()
	request := func(kind policy.Kind, proof engine.Proof) engine.Request {
		return enginetest.Request(kind, proof, []int{0, 2}, 0, 1, 1, 0)
	}
	d.Decide(d.Ask("court", request(policy.TraceIn, engine.ByLabel)), false, "s1")
	for _, r := range []engine.Request{request(policy.TraceOut, d.Proofs()[0]), request(policy.TraceIn, d.Proofs()[0]), request(policy.TraceOut, engine.ByCount)} {
		d.Decide(d.Ask("court", r), true, d.Servers...)
		d.Run()
	}
	d.Honest(d.Party("court").Reveal(d.Queries()[3].Report.ID))
	d.Ask("court", request(policy.TraceIn, engine.ByLabel)) // one too many
}

func eventfulTerms(terms *wire.Terms) {
	terms.Corrections, terms.Policy.Manual, terms.Policy.Queriers[0].MaxQueries = true, true, 3
}

func saved(w *enginetest.World, m *engine.Machine) *bytes.Buffer {
	var state bytes.Buffer
	w.Must(m.Save(&state))
	return &state
}

// After every message the machine is saved, and a new one goes on from there.
func TestALoadedMachineIsTheOneThatWasSaved(t *testing.T) {
	inBothSchemes(t, eventfulTerms, func(t *testing.T, w *enginetest.World) {
		eventful(w)
		w.WantState(w.Queries()[4].Name, engine.Refused)
		for _, options := range []engine.Options{{}, {Skip: engine.Mix}, {Server: "s2", Verified: w.Remembers}} {
			steady, loaded := w.Replay(options, nil), w.Replay(options, nil)
			steady.Options.Verified = w.Remembers
			for _, message := range w.Log {
				state := saved(w, loaded)
				loaded = w.Replay(options, nil)
				w.Must(loaded.Load(state))
				want := steady.Read(message)
				if want != nil && options.Server == want.Post.Slot.Author {
					if draft, err := enginetest.PartyOn(loaded, options.Server).Make(want.Post.Slot); err == nil && !bytes.Equal(draft.Body, want.Post.Body) {
						t.Fatalf("%s is another post after loading", draft.Slot)
					}
				}
				loaded.Read(message)
				for name, view := range map[string]func(*engine.Machine) any{
					"report": func(m *engine.Machine) any { return m.Report() },
					"rows":   func(m *engine.Machine) any { return m.Submitted() },
					"spent":  func(m *engine.Machine) any { return m.Spent() },
					"lists": func(m *engine.Machine) any {
						inputs, _ := m.Inputs()
						outputs, _ := m.Outputs()
						return []any{inputs, outputs}
					},
				} {
					if got, want := view(loaded), view(steady); !reflect.DeepEqual(got, want) {
						t.Fatalf("with %+v, the %s is\n%+v, not\n%+v", options, name, got, want)
					}
				}
			}
			if options.Verified == nil && options.Skip == "" {
				w.Machine = loaded
				for _, q := range w.Queries()[1:4] {
					w.WantAnswer(q.Name)
				}
			}
		}
	})
}

func TestAStateServesOnlyItsOwnKindOfMachine(t *testing.T) {
	inBothSchemes(t, corrections, func(t *testing.T, w *enginetest.World) {
		w.WantError(w.Replay(engine.Options{Skip: engine.Mix}, nil).Load(saved(w, w.Machine)), `with skip ""`)
		state := saved(w, atDesk(w).Machine).Bytes()
		for size := 0; size < len(state); size += 1 + len(state)/20 {
			w.WantError(w.Replay(engine.Options{}, nil).Load(bytes.NewReader(state[:size])), "EOF")
		}
	})
}
