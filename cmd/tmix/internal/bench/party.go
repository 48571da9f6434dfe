package bench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A job tells a process which party it is.
type job struct {
	Name, Dir, Board string
	Manifest         []byte
	Rows             int
	Plan             plan
}

// Play is one party of a [Run]. It reads its job from in, stops when in ends,
// and writes what it spent to out. A server first calls becomeServer, which
// sets the process up as tmix serve does.
func Play(ctx context.Context, in io.Reader, out io.Writer, becomeServer func()) error {
	var j job
	if err := json.NewDecoder(in).Decode(&j); err != nil {
		return fmt.Errorf("reading the job: %w", err)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		_, _ = io.Copy(io.Discard, in) // however it ends, the run is over
		stop()
	}()
	manifest, err := wire.ParseManifest(j.Manifest)
	if err != nil {
		return err
	}
	m := newMeter(j.Plan)
	// The servers share the cores and none fails, so none should give up on another.
	config := agent.Config{Manifest: manifest, Observe: m.observe, Patience: 24 * time.Hour}
	if j.Name != auditor {
		if config.Home, err = agent.OpenHome(filepath.Join(j.Dir, j.Name), nil); err != nil {
			return err
		}
	}
	switch j.Name {
	case sender:
		config.Progress = func(task string, _, _ int) {
			if task == "encrypting" {
				m.charge(phaseEncrypt)
			}
		}
		err = j.withAgent(ctx, config, wire.Submitter, func(a *agent.Agent) error { return j.send(ctx, a) })
	case asker:
		err = j.withBoard(ctx, config, func(log board.Log) error { return ask(ctx, config, log, m) })
	case auditor:
		err = j.withBoard(ctx, config, func(log board.Log) error { return audit(ctx, config, log) })
	default:
		becomeServer()
		if err = j.withAgent(ctx, config, wire.Server, func(a *agent.Agent) error { return a.Serve(ctx) }); ctx.Err() != nil {
			err = nil
		}
	}
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(m.costs)
}

func (j job) withBoard(ctx context.Context, config agent.Config, use func(board.Log) error) error {
	options := board.ClientOptions{URLs: []string{j.Board}}
	if config.Home != nil {
		options.Signer = config.Home.Signer()
	}
	log, err := board.Dial(ctx, config.Manifest, options)
	if err != nil {
		return err
	}
	defer log.Close()
	return use(log)
}

func (j job) withAgent(ctx context.Context, config agent.Config, role wire.Role, play func(*agent.Agent) error) error {
	return j.withBoard(ctx, config, func(log board.Log) error {
		a, err := agent.Join(ctx, config, log, role)
		if err != nil {
			return err
		}
		return errors.Join(play(a), a.Leave())
	})
}

// A ballot's number is its id and part of its record, so the querier can check
// every answer.
func boothOf(ballot int) string { return strconv.Itoa(ballot % 2) }
func voteOf(ballot int) string  { return strconv.Itoa(ballot / 2 % 2) }

func ballot(i int) protocols.Row {
	return protocols.Row{ID: strconv.Itoa(i), Public: []string{boothOf(i)}, Record: []string{strconv.Itoa(i), voteOf(i)}}
}

func ballots(n int) []protocols.Row { return parallel.Map(n, ballot) }

func (j job) send(ctx context.Context, a *agent.Agent) error {
	if _, err := a.Submit(ctx, ballots(j.Rows), false); err != nil {
		return err
	}
	return a.SignOff(ctx)
}

func ask(ctx context.Context, config agent.Config, log board.Log, m *meter) (err error) {
	q, err := querier.Join(ctx, config, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, q.Leave()) }()
	m.charge(phaseMix)
	for _, request := range m.plan.Queries {
		question, want := everyRow(q.Lists(), request)
		_, got, err := q.Trace(ctx, question)
		if err != nil {
			return err
		}
		m.charge(request.Phase)
		if got.Count != want.Count || !slices.Equal(got.Answers, want.Answers) {
			return fmt.Errorf("%s gave a wrong answer", request.Phase)
		}
	}
	return nil
}

// everyRow returns a question about all rows, and its true answer.
func everyRow(lists querier.Lists, request query) (question querier.Question, want querier.Result) {
	column, valueOf, ballotOf := "vote", voteOf, func(row int) string { return lists.Inputs.IDs[row] }
	if request.Kind == policy.TraceOut {
		column, valueOf, ballotOf = "booth", boothOf, func(row int) string { return lists.Outputs.Rows[row][0] }
	}
	for row := range lists.Inputs.Rows {
		answer := "no"
		if ballot, err := strconv.Atoi(ballotOf(row)); err == nil && valueOf(ballot) == "1" {
			answer, want.Count = "yes", want.Count+1
		}
		if request.Proof != protocols.ByCount {
			want.Answers = append(want.Answers, answer)
		}
	}
	return querier.Question{
		Kind: request.Kind, Proof: request.Proof,
		Ask: []querier.Selector{{All: true}}, Set: []querier.Selector{{Column: column, Values: []string{"1"}}},
	}, want
}

func audit(ctx context.Context, config agent.Config, log board.Log) error {
	machine, err := agent.Audit(ctx, config, log)
	if err != nil {
		return err
	}
	report := machine.Report()
	if len(report.Faults) > 0 {
		return &report.Faults[0]
	}
	if report.Phase != "mixed" || len(report.Waiting) > 0 {
		return errors.New("the audit found the run unfinished")
	}
	return nil
}
