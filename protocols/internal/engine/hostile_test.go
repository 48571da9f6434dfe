package engine_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/internal/paper"
	"github.com/tracemix/tmix/protocols/internal/threshold"
	"github.com/tracemix/tmix/wire"
)

// A flood is the worst that a party can post, of one kind.
type flood struct {
	name     string
	messages func(w *enginetest.World) [][]byte
	// The caps, in bytes for each byte posted: on what the reader holds
	// afterwards, and on all that it allocates, which bounds its peak too.
	held, allocated float64
	// outcome is in what the machine says of the last post, so that a flood
	// cannot pass by missing its aim.
	outcome string
}

// TestFloods is not parallel, since it weighs the whole heap. docs/spec/bounds.md has its figures.
func TestFloods(t *testing.T) {
	for name, scheme := range map[string]enginetest.Scheme{"paper": paper.New, "threshold": threshold.New} {
		t.Run(name, func(t *testing.T) {
			terms := enginetest.Terms(2, 2)
			terms.Corrections, terms.Policy.Queriers[1].TraceIn = true, false
			if name == "paper" {
				terms.Threshold, terms.Modulus = 0, residue.DefaultModulus().Bytes()
			}
			w := enginetest.New(t, scheme, terms)
			w.Run()
			w.Submit("north", w.Encrypt("north", enginetest.Ballots(0, mixedRows)...)...)
			withstand(t, w, duringIntake)
			w.Honest(w.Party("organiser").Close()) // with no sign-offs, so that rows can come late
			w.Decide(engine.Mix, true, w.Servers...)
			w.Run()
			withstand(t, w, afterTheMix)
		})
	}
}

func withstand(t *testing.T, start *enginetest.World, floods []flood) {
	for _, f := range floods {
		t.Run(f.name, func(t *testing.T) {
			w := start.Fork(t)
			messages, posted := f.messages(w), 0.0
			var last wire.Slot
			var fault error
			before := weighHeap()
			for _, message := range messages {
				posted += float64(len(message))
				if verdict := w.Read(message); verdict != nil {
					last, fault = verdict.Post.Slot, nil
					if verdict.Fault != nil {
						fault = verdict.Fault
					}
				}
			}
			after := weighHeap()
			runtime.KeepAlive(messages)
			held := (float64(after.HeapAlloc) - float64(before.HeapAlloc)) / posted
			allocated := float64(after.TotalAlloc-before.TotalAlloc) / posted
			t.Logf("for each of %.0f bytes, it holds %.2f and allocated %.1f", posted, held, allocated)
			if held > f.held || allocated > f.allocated {
				t.Errorf("the caps are %v and %v", f.held, f.allocated)
			}
			if got := outcome(w, last, fault); !strings.Contains(got, f.outcome) {
				t.Errorf("the outcome is %q, not %q", got, f.outcome)
			}
		})
	}
}

func outcome(w *enginetest.World, last wire.Slot, fault error) string {
	switch {
	case last == wire.Slot{}:
		return "unfinished"
	case fault != nil:
		return fault.Error()
	case last.Instance == engine.Intake:
		return w.Entries()[len(w.Entries())-1].Rejected
	}
	if state := w.Queries()[len(w.Queries())-1].State; state.Ended() {
		return string(state)
	}
	return "waiting"
}

func weighHeap() (stats runtime.MemStats) {
	runtime.GC()
	runtime.GC() // pools are emptied by the second
	runtime.ReadMemStats(&stats)
	return stats
}
