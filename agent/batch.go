package agent

import (
	"context"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A Batch is what a submitter means to post: a table's rows, or a sender's file.
// [Agent.Review] says what looks wrong in it, and [Agent.SubmitBatch] posts it.
type Batch struct {
	Rows      []protocols.Row
	Encrypted wire.RowParts // which need not fit in memory
	// Again is as for [Agent.Submit].
	Again bool
	// OnlyNew is for a table without ids that has grown at its end. Only the rows
	// that follow the longest earlier table with which it begins are posted, and
	// the [Submission] holds only those.
	OnlyNew bool
	// Last has the review look ahead to [Agent.SignOff], which is the caller's to do.
	Last bool
}

// SubmitBatch is [Agent.SubmitEncrypted] for a batch with a file, and otherwise
// [Agent.Submit].
func (a *Agent) SubmitBatch(ctx context.Context, b Batch) (*Submission, error) {
	switch {
	case b.Encrypted != nil:
		return a.submitFile(ctx, b.Encrypted)
	case b.OnlyNew:
		return a.submitNew(ctx, b.Rows)
	default:
		return a.Submit(ctx, b.Rows, b.Again)
	}
}
