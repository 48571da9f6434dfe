//go:build unix

package engine_test

import (
	"crypto/ed25519"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/internal/paper"
	"github.com/tracemix/tmix/protocols/internal/threshold"
	"github.com/tracemix/tmix/wire"
)

// For each so many bytes of a flood, a reader may work for as long as one
// signature takes to check. That unit suits any machine.
const bytesPerSignature = 10

// The floods that take the most time for their size.
var (
	slowDuringIntake = []flood{
		{name: "bad rows, a post each", messages: badRows(16, 1), outcome: "proof"},
		{name: "bad rows, in one post", messages: badRows(1, 32), outcome: "proof"},
		named(duringIntake, "tiny distinct rows"),
		named(duringIntake, "the server's faults"),
	}
	slowAfterTheMix = []flood{named(afterTheMix, "default queries that wait")}
)

// TestFloodsTakeTimeInProportion is not parallel, since it counts the whole
// process's time. docs/spec/bounds.md has its figures.
func TestFloodsTakeTimeInProportion(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector, which runs the short tests, slows some code more than other")
	}
	for name, scheme := range map[string]enginetest.Scheme{"paper": paper.New, "threshold": threshold.New} {
		t.Run(name, func(t *testing.T) {
			terms := enginetest.Terms(2, 2)
			if name == "paper" {
				terms.Threshold, terms.Modulus = 0, residue.DefaultModulus().Bytes()
			}
			w := enginetest.New(t, scheme, terms)
			w.Run()
			w.Submit("north", w.Encrypt("north", enginetest.Ballots(0, mixedRows)...)...)
			timeEach(t, w, slowDuringIntake)
			w.Close()
			w.Run()
			timeEach(t, w, slowAfterTheMix)
		})
	}
}

func timeEach(t *testing.T, start *enginetest.World, floods []flood) {
	for _, f := range floods {
		w := start.Fork(t)
		messages, posted := f.messages(w), 0.0
		var last wire.Slot
		var fault error
		weighHeap() // so that the making of the flood is not collected on the reader's time
		took := cpuTime(t, func() {
			for _, message := range messages {
				posted += float64(len(message))
				if verdict := w.Read(message); verdict != nil {
					if last, fault = verdict.Post.Slot, nil; verdict.Fault != nil {
						fault = verdict.Fault
					}
				}
			}
		})
		each, most := float64(took)/posted, float64(signatureTime(t))/bytesPerSignature
		t.Logf("%s: %.0f ns for each of %.0f bytes", f.name, each, posted)
		if each > most {
			t.Errorf("%s: the cap is %.0f ns", f.name, most)
		}
		if got := outcome(w, last, fault); !strings.Contains(got, f.outcome) {
			t.Errorf("%s: the outcome is %q, not %q", f.name, got, f.outcome)
		}
	}
}

func named(floods []flood, name string) flood {
	return floods[slices.IndexFunc(floods, func(f flood) bool { return f.name == name })]
}

func badRows(posts, rowsEach int) flooder {
	return func(w *enginetest.World) (messages [][]byte) {
		all := w.Encrypt("south", enginetest.Ballots(mixedRows, mixedRows+posts*rowsEach)...)
		for rows := range slices.Chunk(all, rowsEach) {
			draft := w.Party("south").Draft(engine.Intake, engine.StepRows, w.Running(), listOf(rowsEach, func(i int) []byte { return unproved(rows[i]) })...)
			draft.Slot.Counter = uint64(1 + len(messages))
			messages = append(messages, w.Seal(draft)...)
		}
		return messages
	}
}

func signatureTime(t *testing.T) time.Duration {
	const checks = 200
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	signature := ed25519.Sign(key, nil)
	return cpuTime(t, func() {
		for range checks {
			ed25519.Verify(key.Public().(ed25519.PublicKey), nil, signature)
		}
	}) / checks
}

// cpuTime leaves out the time for which other processes had the cores.
func cpuTime(t *testing.T, work func()) time.Duration {
	used := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			t.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := used()
	work()
	return used() - before
}
