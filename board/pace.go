package board

import (
	"time"

	"github.com/tracemix/tmix/wire"
)

const (
	readAhead  = 8 << 20 // the most bytes that are asked for at once
	leastAhead = 32 << 10
	maxBatch   = 4096 // messages in one batch

	// safeSingly messages fit in readAhead, however large they are. More are asked
	// for only in a long run of small ones. If large ones follow, the board may
	// cut the connection, and the client starts again with one.
	safeSingly = readAhead / wire.MaxMessage
	maxSingly  = maxSubscriptions - 32

	// roundTime is how long one round of reading should take: many round trips,
	// so that the link is seldom idle, and little to lose with a connection.
	roundTime = 5 * time.Second
)

// A window is how much to ask for in a round, in bytes or in messages. It follows
// the link's speed. The zero window is the smallest.
type window int

// within returns the window's size, held to the given bounds.
func (w window) within(least, most int) int { return max(least, min(int(w), most)) }

// adjust learns from a round that asked for so much. One that was quick says
// nothing unless the window was what limited it.
func (w *window) adjust(asked int, filled bool, took time.Duration) {
	if filled || took > roundTime {
		*w = window(float64(asked) * min(16, float64(roundTime)/float64(max(took, 1))))
	}
}
