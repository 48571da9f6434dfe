package paper

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/tracemix/tmix/wire"
)

func TestJunkForgeriesAndRepeatsBlameNobody(t *testing.T) {
	t.Parallel()
	w, other := labelled.fork(t), mixedByHand()
	var noisy [][]byte
	for i, message := range w.log {
		forged := bytes.Clone(message)
		forged[len(forged)-1] ^= 1
		noisy = append(noisy, nil, []byte("junk"), forged, message[:len(message)/2], other.log[i%len(other.log)], message, w.log[i/2])
	}
	m := w.replay(w.roleOptions("court"), noisy)
	got, want := m.Report(), w.replay(w.roleOptions("court"), w.log).Report()
	if want.Skipped = len(noisy) - len(w.log); !reflect.DeepEqual(got, want) || got.FaultCount > 0 {
		t.Errorf("with the noise, the report is %+v\nwant %+v", got, want)
	}
	w.wantPlainAnswer(partyOn(m, "court"), w.lastQuery().Report.ID)
}

// Later posts vouch for the history, so the first that builds on the change shows it.
func TestABoardThatRewritesHistoryIsFound(t *testing.T) {
	t.Parallel()
	place := func(step, author string) int { return mixed.before(step, author).enter(t).next.Position - 1 }
	swap := func(i int) func(*world) [][]byte {
		return func(w *world) [][]byte {
			w.log[i], w.log[i+1] = w.log[i+1], w.log[i]
			return w.log
		}
	}
	drop := func(i int) func(*world) [][]byte {
		return func(w *world) [][]byte { return slices.Delete(w.log, i, i+1) }
	}
	for _, test := range []struct {
		name         string
		rewrite      func(*world) [][]byte
		author, step string // of the post that shows it
	}{
		{"a dropped submission", drop(place(stepRows, "south")), "north", stepSignOff},
		{"a dropped shuffle", drop(place(stepShuffle, "s1")), "s2", stepShuffle},
		{"two shuffles reordered", swap(place(stepShuffle, "s1")), "s2", stepShuffle},
		{"posts made side by side reordered", swap(place(stepCommit, "s1")), "s1", stepShuffle},
		{"a post swapped for another that is just as good", func(w *world) [][]byte {
			c := mixed.before(stepShuffle, "s1").enter(t)
			w.log[place(stepShuffle, "s1")] = c.seal(again(c))[0]
			return w.log
		}, "s2", stepShuffle},
	} {
		w := mixed.fork(t)
		log := test.rewrite(w)
		for _, options := range []Options{{Verified: w.remembers}, w.roleOptions("s3"), w.roleOptions("court")} {
			report := w.replay(options, log).Report()
			if len(report.Faults) == 0 || report.Phase == "mixed" {
				t.Fatalf("%s: %s", test.name, unnoticed)
			}
			if first := report.Faults[0]; first.Author != test.author || first.Step != test.step {
				t.Errorf("%s: it shows first as: %v", test.name, &first)
			}
			for _, fault := range report.Faults {
				if !fault.OrBoard || fault.Fatal || fault.Check != "it builds on a history that this board does not show" {
					t.Errorf("%s: an honest party gets all the blame: %v", test.name, &fault)
				}
			}
		}
	}
}

func TestAPostOnAnUnknownHistoryTakesNoSlot(t *testing.T) {
	t.Parallel()
	c := mixed.before(stepShuffle, "s2").enter(t)
	fault := c.refused(relabelled(func(_ *cheater, d *wire.Draft) { d.Basis[0] ^= 1 })(c), "a history that this board does not show")
	wantError(t, &fault, "either the board or s2 lies")
	c.run()
	c.wantOutputs(ballots(sceneRows))
}
