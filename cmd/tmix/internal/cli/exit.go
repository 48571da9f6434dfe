package cli

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Exit statuses.
const (
	exitDone        = 0
	exitFault       = 1 // a check failed, or a party is at fault
	exitUsage       = 2 // bad usage or input
	exitRefused     = 3 // policy, closed, wrong role
	exitTimeout     = 4 // or the board is unreachable
	exitInterrupted = 130
)

// A failedCheck is a finding of the command's own that ends it with exitFault.
type failedCheck struct{ error }

func CheckFailed(format string, args ...any) error { return failedCheck{fmt.Errorf(format, args...)} }

// Refused returns an error that ends the command with exitRefused.
func Refused(format string, args ...any) error {
	return fmt.Errorf("%w: %s", agent.ErrRefused, fmt.Sprintf(format, args...))
}

// exitStatus sorts an error by who can mend it. What it does not know is the
// user's: flags, files and the home.
func exitStatus(err error) int {
	switch {
	case err == nil:
		return exitDone
	case hasType[*wire.VersionError](err):
		return exitUsage
	case hasType[failedCheck](err), hasType[*protocols.Fault](err),
		IsAny(err, protocols.ErrNoClassFits, agent.ErrHistory, board.ErrRewritten, board.ErrDamaged, board.ErrDisagree):
		return exitFault
	case IsAny(err, agent.ErrRefused, agent.ErrRetired, board.ErrDenied):
		return exitRefused
	case errors.Is(err, agent.ErrNoEffect):
		return exitFault
	case IsAny(err, context.DeadlineExceeded, board.ErrUnreachable):
		return exitTimeout
	default:
		return exitUsage
	}
}

func hasType[E error](err error) bool {
	_, found := errors.AsType[E](err)
	return found
}

func IsAny(err error, targets ...error) bool {
	for _, target := range targets {
		if errors.Is(err, target) {
			return true
		}
	}
	return false
}

// Finish reports how the command ended, and returns its exit status.
func (a *App) Finish(err error, signalled bool) int {
	a.Console.restore()
	stopped := signalled && errors.Is(err, context.Canceled)
	switch {
	case stopped && a.UntilStopped.Load():
		return exitDone
	case stopped:
		a.Console.fail("interrupted")
		return exitInterrupted
	case err != nil:
		a.Console.fail(describeError(err) + advice(err))
	}
	return exitStatus(err)
}

// advice names the commands and flags that may help, which the packages do not know.
func advice(err error) string {
	switch {
	case hasType[failedCheck](err):
	case hasType[x509.UnknownAuthorityError](err):
		return "; name the board's authority with --tls-ca FILE, or TMIX_TLS_CA"
	case errors.Is(err, board.ErrRewritten):
		return "; if its store was lost, have its host fill a new one from every copy with tmix board --from, and then run this again"
	}
	return ""
}
