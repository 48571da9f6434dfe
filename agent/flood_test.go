package agent_test

import (
	"runtime"
	"testing"

	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// A reader holds at most four unfinished posts of a party, of 16 MiB each for a
// submitter, and a few hundred bytes for each post that was finished. Rows
// count apart: the manifest's MaxRows bounds those, accepted or not.
func TestAFloodStopsNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it hashes half a gigabyte")
	}
	const (
		largest, unfinished, outOfTurn = 16 << 20, 6, 2000
		bound                          = 4*largest + 500*outOfTurn + 1<<20
	)
	n := mixtest.New(t, func(terms *wire.Terms) { terms.Submitters = append(terms.Submitters, terms.Queriers[1]) })
	n.Submit(mixtest.Ballots(2))
	ann, press := testkit.Must(n.Join("ann")), n.Home("press").Signer()
	_, basis := ann.Machine().Head()
	flood := func(instance, step string, counter, size int) [][]byte {
		slot := wire.Slot{Author: "press", Instance: instance, Step: step, Counter: uint64(counter)}
		return testkit.Must(press.Seal(n.Manifest, wire.Draft{Slot: slot, Basis: basis, Body: make([]byte, size)})).Messages()
	}
	n.Board.Inject(flood(protocols.Intake, "rows", 100, largest+1)...)
	for i := range outOfTurn {
		n.Board.Inject(flood(protocols.Mix, "shuffle", i, 100)...)
	}
	for i := range unfinished {
		messages := flood(protocols.Intake, "rows", i+1, largest)
		n.Board.Inject(messages[:len(messages)-1]...)
	}

	before := liveHeap()
	check(t, ann.CatchUp(t.Context()))
	if grown := liveHeap() - before; grown > bound {
		t.Errorf("a server's heap grew by %d bytes, and the bound is %d", grown, bound)
	}

	check(t, testkit.Must(n.Join("org")).CloseIntake(t.Context(), true))
	n.Serve()
	n.Decide(protocols.Mix, true, "ann", "bob")
	wantVotes(n, 2)

	report := ann.Machine().Report()
	wantEqual(t, "faults, those listed, and unfinished posts", []int{report.FaultCount, len(report.Faults), report.Unfinished}, []int{1 + outOfTurn, 100, unfinished})
	wantError(t, &report.Faults[0], nil, "press is at fault in post 4 (intake, step rows): too large")
	wantError(t, &report.Faults[1], nil, "press is at fault in post 5 (mix, step shuffle): wrong role")
}
