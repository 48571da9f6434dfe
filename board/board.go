// Package board is the bulletin board: an append-only log of raw messages.
//
// Start with [Source] and [Log], which are all that a party sees of it. [Dial]
// gives a Log on NATS JetStream, and a [Link] is one that outlives a rebuilt
// board. [Start] runs the server behind them, and [Config] sets up a stock
// nats-server in its place.
//
// [Export] and [OpenArchive] carry a log in one file. A [Mirror] writes the same
// records to a folder as the log grows, and a [Copy] reads them. [Fill] makes a
// new board from either.
//
// The board knows no protocol and is trusted only to stay up. It hands out junk
// as faithfully as posts; wire.History tells them apart. docs/spec/board.md describes
// the stream, the rights and the archive format.
package board

import (
	"context"
	"errors"

	"github.com/tracemix/tmix/wire"
)

// A Source reads a log from its first message on.
//
// Consistency: every Source on one honest board yields the same messages in the
// same order, each once and with no gap. A Source that notices otherwise fails
// for good rather than go on.
//
// Concurrency: a Source has one cursor, so Next and Wait are for one goroutine
// at a time. A call that ends with its context loses nothing, and may be
// repeated.
type Source interface {
	// Next returns the next message, which may be empty, and which the caller
	// may keep but not change. It returns io.EOF when it has yielded every
	// message that was acknowledged, to anyone, before the call began. It may
	// be called again after that. It retries through outages until ctx ends.
	Next(ctx context.Context) ([]byte, error)

	// Wait blocks until Next may have more: it can wake for nothing, but does
	// not sleep through a message. It returns ErrEnded if no more can come.
	Wait(ctx context.Context) error
}

// A Log is a Source that a party can also post to.
type Log interface {
	Source

	// Append stores the messages of a post, in order; those of other posts may
	// fall between them. It retries through outages until ctx ends.
	//
	// Durability: once it returns nil the post is synced to disk, on most of
	// the nodes if there are several, and Next yields it before io.EOF. After
	// an error any leading part of the post may be stored.
	//
	// Idempotence: appending a post again, even from a new process, stores
	// only the messages that are missing.
	//
	// Concurrency: it may be called from several goroutines, and beside Next
	// and Wait.
	Append(ctx context.Context, post *wire.Sealed) error
}

// Errors that callers branch on, with errors.Is.
var (
	// ErrEnded is Wait's answer at the end of an archive.
	ErrEnded = errors.New("the log has ended")
	// ErrUnreachable means that the context ended during an outage. The error
	// wraps the context's error too.
	ErrUnreachable = errors.New("the board is unreachable")
	// ErrRewritten means that the board no longer holds what it once did.
	ErrRewritten = errors.New("the board was rolled back or rewritten")
	// ErrDenied means that the board refused a login or a post, and will again.
	ErrDenied = errors.New("the board refused")
	// ErrDamaged means that an archive was changed or cut short.
	ErrDamaged = errors.New("the archive is damaged")
)
