package home

import (
	"syscall"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

// Each write and sync fails in turn, and so do all after it, as in a crash.
func TestAnInterruptedPassphraseLosesNoSeed(t *testing.T) {
	for after, failed := 0, true; failed; after++ {
		h, seeds := newHome(t), map[wire.Hash][32]byte{}
		for _, id := range []wire.Hash{{1}, {2}} {
			s := testkit.Must(h.Lock(id))
			seeds[id] = s.Seed()
			check(t, s.Close())
		}
		wantSeeds := func(h *Home) {
			for id, seed := range seeds {
				s, err := h.Inspect(id)
				check(t, err)
				if s.Seed() != seed || h.identity().locked && onDisk(t, h.dir, seed[:]) {
					t.Fatalf("after failure %d, a seed has changed or is in the clear", after)
				}
			}
		}
		free := fillDisk(after, 1000)
		err := h.SetPassphrase([]byte("new"))
		if failed = free(); failed {
			wantError(t, err, syscall.ENOSPC, "cannot write")
			again := testkit.Must(Open(h.dir, says("new")))
			wantSeeds(again)
			err = again.SetPassphrase([]byte("new"))
		}
		check(t, err)
		_, err = Open(h.dir, says("old"))
		wantError(t, err, nil, "wrong passphrase")
		wantSeeds(testkit.Must(Open(h.dir, says("new"))))

		// h predates the vault key, and would write an identity without it.
		wantError(t, h.SetPassphrase(nil), ErrDamaged, "belongs to another identity")
	}
}
