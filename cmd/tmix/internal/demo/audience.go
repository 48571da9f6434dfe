package demo

import (
	"context"

	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/wire"
)

// An Audience watches a demo from outside, as the public would.
type Audience interface {
	// Arrive is called once the board runs. ctx ends before the board does.
	Arrive(ctx context.Context, stage Stage) error
	// Leave is called after the last post, whose running hash is head. The board
	// stays up until it returns.
	Leave(ctx context.Context, head wire.Hash) error
}

// A Stage is what is public of a demo.
type Stage struct {
	Manifest *wire.Manifest
	BoardURL string
	Paper    *paper.Records // nil but for the made-up election
}
