package board

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/go-hclog"
)

// serverLog passes nats-server's log on. The log is also the only place where
// nats-server tells why it cannot start, or that it will write no more.
type serverLog struct {
	hclog.Logger
	fatal, unwritable chan error // each keeps the first
}

func newServerLog(logger hclog.Logger) *serverLog {
	return &serverLog{logger, make(chan error, 1), make(chan error, 1)}
}

func (l *serverLog) Noticef(format string, v ...any) { l.Debug(fmt.Sprintf(format, v...)) }
func (l *serverLog) Debugf(string, ...any)           {}
func (l *serverLog) Tracef(string, ...any)           {}

func (l *serverLog) Warnf(format string, v ...any) {
	// The only password is the host's, which never leaves this process.
	if !strings.HasPrefix(format, "Plaintext passwords") {
		l.Warn(fmt.Sprintf(format, v...))
	}
}

func (l *serverLog) Errorf(format string, v ...any) {
	line := fmt.Sprintf(format, v...)
	l.Error(line)
	// The format is searched, since a line may quote a client.
	if strings.Contains(format, "ritical write error") || strings.Contains(format, "will be DISABLED") {
		offer(l.unwritable, errors.New(line[strings.LastIndex(": "+line, ": "):]))
	}
}

func (l *serverLog) Fatalf(format string, v ...any) {
	offer(l.fatal, fmt.Errorf(strings.ToLower(format[:1])+format[1:], v...))
}

func offer(first chan<- error, err error) {
	select {
	case first <- err:
	default:
	}
}
