// Package memboard is a board in memory, for tests. Start with [New], and give
// each party its own [Board.Client].
package memboard

import (
	"context"
	"crypto/sha256"
	"io"
	"slices"
	"sync"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/wire"
)

// A Board is a log that checks no rights. It is safe for concurrent use.
type Board struct {
	mu       sync.Mutex
	messages [][]byte
	held     map[wire.Hash]bool // digests of messages, to make Append idempotent
	grown    chan struct{}      // closed and replaced whenever the log grows
}

// New returns an empty board.
func New() *Board {
	return &Board{held: map[wire.Hash]bool{}, grown: make(chan struct{})}
}

// From returns a board that holds the given messages, as a restored store would.
func From(messages [][]byte) *Board {
	b := New()
	b.Inject(messages...)
	return b
}

// Client returns a view of the board with its own cursor, at the first message.
// It is a [board.Resumable] too.
func (b *Board) Client() board.Log { return &client{board: b} }

// Messages returns the log so far. The list is the caller's; the bytes are shared.
func (b *Board) Messages() [][]byte {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.messages)
}

// Inject appends raw messages, junk and repeats included.
func (b *Board) Inject(messages ...[]byte) { b.add(messages, true) }

func (b *Board) add(messages [][]byte, keepRepeats bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, message := range messages {
		if digest := sha256.Sum256(message); keepRepeats || !b.held[digest] {
			b.held[digest] = true
			b.messages = append(b.messages, message)
		}
	}
	close(b.grown)
	b.grown = make(chan struct{})
}

type client struct {
	board *Board
	read  int
}

func (c *client) Next(ctx context.Context) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	if c.read == len(c.board.messages) {
		return nil, io.EOF
	}
	c.read++
	return c.board.messages[c.read-1], nil
}

func (c *client) Place() board.Place {
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	return c.board.place(c.read)
}

func (c *client) Resume(_ context.Context, at board.Place) (bool, error) {
	c.board.mu.Lock()
	defer c.board.mu.Unlock()
	if at.Sequence > uint64(len(c.board.messages)) || c.board.place(int(at.Sequence)) != at {
		return false, nil
	}
	c.read = int(at.Sequence)
	return true, nil
}

func (b *Board) place(read int) board.Place {
	if read == 0 {
		return board.Place{}
	}
	return board.PlaceAfter(uint64(read), b.messages[read-1])
}

func (c *client) Wait(ctx context.Context) error {
	c.board.mu.Lock()
	behind, grown := c.read < len(c.board.messages), c.board.grown
	c.board.mu.Unlock()
	if behind {
		return nil
	}
	select {
	case <-grown:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (c *client) Append(ctx context.Context, post *wire.Sealed) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	c.board.add(post.Messages(), false)
	return nil
}
