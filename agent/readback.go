package agent

import (
	"context"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// A board that was filled from a copy may lack a post that the old one had just
// acknowledged. So a post is sent this often before the board is blamed.
const maxSends = 3

// readBack reads as far as a post that the board has acknowledged.
func (a *Agent) readBack(ctx context.Context, slot wire.Slot) error {
	for sends := 1; ; sends++ {
		shown, err := a.ReadUntil(ctx, func() bool { return a.onBoard(slot) })
		if shown || err != nil {
			return gaveUp(err, "reading back a post")
		}
		drafts, err := a.store.Outbox()
		if err != nil {
			return err
		}
		i := slices.IndexFunc(drafts, func(draft wire.Draft) bool { return draft.Slot == slot })
		if i < 0 || sends == maxSends {
			return fmt.Errorf("%w: it acknowledged the post for %s, and does not show it", ErrHistory, slot)
		}
		sealed, err := a.config.Home.Signer().Seal(a.config.Manifest, drafts[i])
		if err == nil {
			err = a.log.Append(ctx, sealed)
		}
		if err != nil {
			return gaveUp(err, "posting")
		}
	}
}
