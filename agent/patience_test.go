package agent

import (
	"slices"
	"testing"
	"time"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func TestPatience(t *testing.T) {
	p, start := newPatience(10*time.Second), time.Unix(1, 0)
	for _, line := range []struct {
		what      string
		step      string
		at        time.Duration
		claimants []string
		needed    int
		bytes     int
		counted   string // whose work counts first
		wait      time.Duration
		lapsed    []string
	}{
		{what: "nobody has claimed", step: "a", needed: 1},
		{what: "it claimed first", step: "a", claimants: []string{"me", "ann"}, needed: 1},
		{what: "it lost the race", step: "b", claimants: []string{"ann", "bob", "me"}, needed: 1, wait: 10},
		{what: "time passes", step: "b", at: 4, claimants: []string{"ann", "bob", "me"}, needed: 1, wait: 6},
		{what: "the next in line gets its own time", step: "b", at: 10, claimants: []string{"ann", "bob", "me"}, needed: 1, wait: 10, lapsed: []string{"ann"}},
		{what: "claims without end cost no more", step: "c", at: 11, claimants: []string{"ann"}, needed: 1},
		{what: "too few have claimed", step: "d", at: 11, claimants: []string{"ann", "bob"}, needed: 2},
		{what: "work that counts is heeded again", step: "e", at: 12, counted: "ann", claimants: []string{"ann", "bob"}, needed: 2, wait: 10},
		{what: "a large step gets longer", step: "f", at: 12, claimants: []string{"cy"}, needed: 1, bytes: 3 * patienceBytes, wait: 40},
	} {
		p.hear(&protocols.Verdict{Post: &wire.Post{Slot: wire.Slot{Author: line.counted}}, Counted: true})
		claims := protocols.Claims{Claimants: line.claimants, Needed: line.needed, Bytes: line.bytes}
		wait, lapsed := p.wait(wire.Slot{Author: "me", Step: line.step}, claims, start.Add(line.at*time.Second))
		if wait != line.wait*time.Second || !slices.Equal(lapsed, line.lapsed) {
			t.Errorf("%s: it waits %v, and %v have lapsed", line.what, wait, lapsed)
		}
	}
}
