package engine_test

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/wire"
)

// unproved returns a row that is well formed, but whose proof does not hold.
func unproved(row []byte) []byte {
	row = bytes.Clone(row)
	row[len(row)-16] ^= 1
	return row
}

func TestCopiesOfARowAreCheckedOnce(t *testing.T) {
	inBothSchemes(t, func(*wire.Terms) {}, func(t *testing.T, w *enginetest.World) {
		rows, checks := w.Encrypt("north", enginetest.Ballots(0, 2)...), w.CountRowChecks()
		submitted := w.Submit("north", slices.Repeat([][]byte{rows[0], unproved(rows[1])}, 50)...)
		held := map[*engine.Entry]bool{}
		for _, entry := range w.Entries() {
			held[entry] = true
		}
		if *checks != 2 || len(held) != 50+1 { // each sound copy is judged for its id
			t.Errorf("100 copies of 2 rows took %d checks and %d entries", *checks, len(held))
		}
		for i, row := range submitted {
			if (row.Rejected == "") != (i == 0) || row.LostID() != (i > 0 && i%2 == 0) || strings.Contains(row.Rejected, "proof") != (i%2 == 1) {
				t.Errorf("row %d has the verdict %q", i, row.Rejected)
			}
		}
	})
}

func TestOnlyTheBadRowsOfAPostAreCheckedAgain(t *testing.T) {
	inBothSchemes(t, func(*wire.Terms) {}, func(t *testing.T, w *enginetest.World) {
		rows := w.Encrypt("north", enginetest.Ballots(0, 6)...)
		rows[1], rows[4] = unproved(rows[1]), unproved(rows[4])
		before := len(w.Log)
		draft, _, err := w.Party("north").Submit(append(rows, []byte("a scrap")))
		w.Must(err)
		memo := w.Post(draft).Memo()
		if len(memo) != 3 || len(w.Report().Rejected) != 3 {
			t.Fatalf("the memo has %d hashes, and the rejected rows are %v", len(memo), w.Report().Rejected)
		}
		// A crash can leave any beginning of the memo.
		for stored, want := range []int{6, 6, 6, 2} {
			m := w.Replay(engine.Options{Verified: func(h wire.Hash) bool { return slices.Contains(memo[:stored], h) }}, w.Log[:before])
			checks := m.CountRowChecks()
			for _, message := range w.Log[before:] {
				m.Read(message)
			}
			if *checks != want || !reflect.DeepEqual(m.Submitted(), w.Submitted()) {
				t.Errorf("with %d hashes stored it checked %d rows, not %d, and found %v", stored, *checks, want, m.Submitted())
			}
		}
	})
}

func TestEveryCopyThatLosesItsIDIsAConcern(t *testing.T) {
	inBothSchemes(t, func(*wire.Terms) {}, func(t *testing.T, w *enginetest.World) {
		w.Submit("north", w.Encrypt("north", enginetest.Ballots(0, 2)...)...)
		w.Submit("south", slices.Repeat(w.Encrypt("south", enginetest.Ballots(0, 1)...), 3)...)
		w.Close()
		if got := w.Report().Concerns; !slices.Equal(got, []string{"3 of south's rows lost their ids to different rows from north"}) {
			t.Errorf("the concerns are %q", got)
		}
	})
}
