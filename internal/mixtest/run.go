package mixtest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

var (
	// ErrIdle ends a wait for something that no running server will post. To an
	// agent it is a timeout.
	ErrIdle = fmt.Errorf("nobody has anything to post: %w", context.DeadlineExceeded)
	// ErrCrash, from [Net.Append], kills the party that is posting.
	ErrCrash = errors.New("crash")
)

type log struct {
	board.Log
	net  *Net
	role wire.Role
}

func (l *log) Next(ctx context.Context) ([]byte, error) {
	message, err := l.Log.Next(ctx)
	if err == nil {
		l.net.Read++
	}
	return message, err
}

func (l *log) Place() board.Place { return l.Log.(board.Resumable).Place() }

func (l *log) Resume(ctx context.Context, at board.Place) (bool, error) {
	return l.Log.(board.Resumable).Resume(ctx, at)
}

func (l *log) Append(ctx context.Context, post *wire.Sealed) error {
	if l.net.Append != nil {
		return l.net.Append(post)
	}
	return l.Log.Append(ctx, post)
}

func (l *log) Wait(context.Context) error {
	if l.role == wire.Server || !l.net.Serve() {
		return ErrIdle
	}
	return nil
}

// Store puts a post on the board, as an honest one would.
func (n *Net) Store(post *wire.Sealed) error { return n.Board.Client().Append(n.T.Context(), post) }

// Sign seals a draft with its author's key, behind the back of its home.
func (n *Net) Sign(draft wire.Draft) *wire.Sealed {
	return testkit.Must(n.Home(draft.Slot.Author).Signer().Seal(n.Manifest, draft))
}

// ServeOne runs a server until it has nothing to do, or fails.
func (n *Net) ServeOne(name string) error {
	err := n.Do(name, func(a *agent.Agent) error { return a.Serve(n.T.Context()) })
	if errors.Is(err, ErrIdle) {
		return nil
	}
	return err
}

// Serve runs the servers until none has anything to do, and reports whether any posted.
func (n *Net) Serve() bool {
	n.T.Helper()
	start := len(n.Board.Messages())
	for size := -1; size < len(n.Board.Messages()); {
		size = len(n.Board.Messages())
		for _, server := range n.Manifest.Servers {
			if !slices.Contains(n.Down, server.Name) {
				Check(n.T, n.ServeOne(server.Name))
			}
		}
	}
	return len(n.Board.Messages()) > start
}

// Do has a party act. After each crash, it starts the party and tries again.
func (n *Net) Do(name string, act func(*agent.Agent) error) error {
	return survive(n, name, func(name string) (*agent.Agent, error) { return n.Join(name) }, act)
}

// DoQuery is [Net.Do] for a querier.
func (n *Net) DoQuery(name string, act func(*querier.Querier) error) error {
	return survive(n, name, n.Querier, act)
}

func survive[P any](n *Net, name string, start func(string) (P, error), act func(P) error) error {
	for {
		party, err := start(name)
		if err == nil {
			err = act(party)
		}
		if !errors.Is(err, ErrCrash) {
			return err
		}
		n.Stop(name)
		n.Crashed(name)
	}
}

// Ballots returns rows whose voter vK, of booth K mod 2, votes "choice of vK".
func Ballots(count int) []protocols.Row {
	rows := make([]protocols.Row, count)
	for i := range rows {
		id := fmt.Sprint("v", i)
		rows[i] = protocols.Row{ID: id, Public: []string{fmt.Sprint(i % 2)}, Record: []string{"choice of " + id}}
	}
	return rows
}

// Submit has north post some rows.
func (n *Net) Submit(rows []protocols.Row) (submission *agent.Submission) {
	n.T.Helper()
	Check(n.T, n.Do("north", func(a *agent.Agent) (err error) {
		submission, err = a.Submit(n.T.Context(), rows, false)
		return err
	}))
	return submission
}

// Close has north sign off, and the organiser close.
func (n *Net) Close() {
	n.T.Helper()
	Check(n.T, n.Do("north", func(a *agent.Agent) error { return a.SignOff(n.T.Context()) }))
	Check(n.T, n.Do("org", func(a *agent.Agent) error { return a.CloseIntake(n.T.Context(), false) }))
}

// Mix submits the rows, closes, and runs the servers.
func (n *Net) Mix(rows []protocols.Row) *Net {
	n.T.Helper()
	n.Submit(rows)
	n.Close()
	n.Serve()
	return n
}

// Seen returns the board as a party's operator sees it.
func (n *Net) Seen(name string) *protocols.Machine {
	f := testkit.Must(agent.Follow(n.Config(name), n.Board.Client(), ""))
	Check(n.T, f.CatchUp(n.T.Context()))
	return f.Machine()
}

// Decide has some servers' operators approve or deny an instance.
func (n *Net) Decide(instance string, approve bool, servers ...string) {
	n.T.Helper()
	for _, name := range servers {
		Check(n.T, n.Home(name).Decide(testkit.Must(n.Join(name)).Machine(), instance, approve))
	}
}

// Audit checks the whole board, with nothing taken on trust.
func (n *Net) Audit() *protocols.Machine {
	return testkit.Must(agent.Audit(n.T.Context(), agent.Config{Manifest: n.Manifest}, n.Board.Client()))
}
