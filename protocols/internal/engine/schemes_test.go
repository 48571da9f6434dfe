package engine_test

import (
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/internal/paper"
	"github.com/tracemix/tmix/protocols/internal/threshold"
	"github.com/tracemix/tmix/wire"
)

// inBothSchemes runs a test on a world of two servers that have made their keys.
func inBothSchemes(t *testing.T, edit func(*wire.Terms), test func(*testing.T, *enginetest.World)) {
	t.Parallel()
	for name, scheme := range map[string]enginetest.Scheme{"paper": paper.New, "threshold": threshold.New} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			terms := enginetest.Terms(2, 2)
			if edit(&terms); name == "paper" {
				terms.Threshold, terms.Modulus = 0, residue.DefaultModulus().Bytes()
			}
			w := enginetest.New(t, scheme, terms)
			w.Run()
			test(t, w)
		})
	}
}

func TestEachCopyOfARowLosesItsID(t *testing.T) {
	inBothSchemes(t, func(*wire.Terms) {}, func(t *testing.T, w *enginetest.World) {
		w.Submit("north", w.Encrypt("north", enginetest.Ballots(0, 2)...)...)
		w.Submit("south", slices.Repeat(w.Encrypt("south", enginetest.Ballots(0, 1)...), 3)...)
		w.Close()
		if concerns := w.Report().Concerns; !slices.Equal(concerns, []string{"3 of south's rows lost their ids to different rows from north"}) {
			t.Errorf("the concerns are %q", concerns)
		}
	})
}
