package agent

import (
	"context"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/protocols"
)

var (
	// ErrRefused marks what the mixnet will not do, through nobody's fault: the
	// party has the wrong role, intake is closed, the policy forbids it.
	ErrRefused = errors.New("refused")
	// ErrHistory means that the board and the party's journal disagree about
	// the past. Going on could give rows away, so the party halts.
	ErrHistory = errors.New("the board disagrees with the journal")
)

func refused(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRefused, fmt.Sprintf(format, args...))
}

func gaveUp(err error, why string) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("timed out %s: %w", why, err)
	}
	return err
}

// Outcome returns nil for an instance that is done, the [*protocols.Fault] of
// one that failed, and [ErrRefused] with the reason for any other.
func Outcome(status protocols.Status) error {
	switch {
	case status.State == protocols.Done:
		return nil
	case status.Fault != nil:
		return fmt.Errorf("%s failed: %w", protocols.InstanceTitle(status.Instance), status.Fault)
	case status.State == protocols.Refused:
		return refused("%s: %s", protocols.InstanceTitle(status.Instance), status.Reason)
	default:
		return refused("%s", status)
	}
}
