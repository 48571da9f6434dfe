package agent

import (
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Config is what every party needs.
type Config struct {
	Manifest *wire.Manifest
	// Home is needed to post. A reader may give one too, and is then spared
	// the proofs that its party has verified before.
	Home *Home
	// Mirror, if set, gets every message that is read, and is synced before the
	// journal. A board filled from it thus satisfies the party.
	Mirror *board.Mirror
	// Checkpoints, if set, spare a follower what an earlier one has read.
	Checkpoints *Checkpoints
	// Logger hears of posts, faults and waits. Nil logs nothing.
	Logger hclog.Logger
	// Progress, if set, hears how far long work has come. That includes a long
	// first pass over a source that has a method Health() board.Health, as a board's
	// client has, or Progress() (done, total int).
	Progress func(task string, done, total int)
	// Observe, if set, is called after each post, from the loop that reads.
	Observe func(*protocols.Machine, *protocols.Verdict)

	// Patience is how long a server waits for another that has claimed a small
	// step, before it does the step too. It waits longer for a large one. Zero
	// means [DefaultPatience].
	Patience time.Duration

	// TrustModulus lets a server work with an N other than the default.
	// Whoever knows its factors can read every input.
	TrustModulus bool
	// TrustJournal lets a server go on although the board has posts of its own
	// that its journal lacks, as after a restore from a backup. It is the
	// operator's word that no other copy runs, and that the board is the true one.
	TrustJournal bool
}
