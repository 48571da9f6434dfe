// Package bench measures a whole election. Start with [Run].
//
// Every party is a process of its own, so that its CPU time and memory are its
// own too. The board and the organiser stay in the calling process.
package bench

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Options say what to measure.
type Options struct {
	Rows, Servers int
	// Threshold is 0 for the paper's scheme. RecordBytes is 0 for one block or piece.
	Threshold, RecordBytes int
	// Phases names what follows the mix. If it is empty, all is run.
	Phases []string
	// Party is the command line of a process that calls [Play].
	Party []string
	// Say hears what is going on.
	Say func(text string)
}

const (
	organiser = "organiser"
	sender    = "sender"
	asker     = "querier"
	auditor   = "auditor"
)

// Run mixes made-up rows, traces all of them with each kind of
// proof and two classes, checks the answers, and audits the board.
func Run(ctx context.Context, o Options) (*Result, error) {
	if o.Rows < 4 || o.Rows > wire.MaxRows {
		return nil, fmt.Errorf("a benchmark takes 4 to %d rows, not %d", wire.MaxRows, o.Rows)
	}
	if o.Servers < wire.MinServers || o.Servers > wire.MaxServers {
		return nil, fmt.Errorf("a mixnet has %d to %d servers, not %d", wire.MinServers, wire.MaxServers, o.Servers)
	}
	if least := protocols.RecordSize(ballot(o.Rows - 1).Record); o.RecordBytes != 0 && o.RecordBytes < least {
		return nil, fmt.Errorf("the made-up records take %d bytes, and not %d", least, o.RecordBytes)
	}
	plan, err := o.plan()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "tmix-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	config, err := enrol(dir, o)
	if err != nil {
		return nil, err
	}
	result := describeMachine(o, config.Manifest)
	server, err := board.Start(ctx, config.Manifest, board.ServerOptions{Store: filepath.Join(dir, "board"), Listen: "127.0.0.1:0"})
	if err != nil {
		return nil, err
	}
	defer server.Close()

	r := &run{Options: o, config: config, job: job{Dir: dir, Manifest: config.Manifest.Encode(), Board: server.URL(), Rows: o.Rows, Plan: plan}}
	start := time.Now()
	if err := r.election(ctx); err != nil {
		return nil, err
	}
	result.tabulate(start, r)
	return result, nil
}

// enrol makes every party's home and the manifest, and returns the organiser's view.
func enrol(dir string, o Options) (config agent.Config, err error) {
	identity := func(name string) wire.Identity {
		home, failure := agent.CreateHome(filepath.Join(dir, name), name, nil)
		if failure != nil {
			err = failure
			return wire.Identity{}
		}
		if name == organiser {
			config.Home = home
		}
		return home.Signer().Identity()
	}
	terms := wire.Terms{
		Organiser: identity(organiser), Submitters: []wire.Identity{identity(sender)}, Queriers: []wire.Identity{identity(asker)},
		IDColumn: "id", Public: []string{"booth"}, Record: []string{"ballot", "vote"},
		Threshold: o.Threshold, RecordBytes: cmp.Or(o.RecordBytes, wire.PieceBytes), MinRows: o.Rows, MaxRows: o.Rows,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1, Queriers: []wire.QuerierPolicy{
			{Name: asker, TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit},
		}},
	}
	if o.Threshold == 0 {
		terms.Modulus, terms.RecordBytes = residue.DefaultModulus().Bytes(), cmp.Or(o.RecordBytes, wire.BlockBytes-wire.SaltBytes)
	}
	for k := range o.Servers {
		terms.Servers = append(terms.Servers, identity(fmt.Sprintf("server-%d", k+1)))
	}
	if err == nil {
		config.Manifest, err = wire.NewManifest(terms, config.Home.Signer())
	}
	return config, err
}

// A run is one election, and what each party spent on it.
type run struct {
	Options
	config agent.Config
	job    job

	servers                  []costs
	sender, querier, auditor costs
}

func (r *run) election(ctx context.Context) error {
	group, running := errgroup.WithContext(ctx)
	finished := make(chan struct{})
	r.servers = make([]costs, r.Servers)
	for k, server := range r.config.Manifest.Servers {
		group.Go(func() error { return r.spawn(running, server.Name, finished, &r.servers[k]) })
	}
	group.Go(func() error { return r.spawn(running, sender, nil, &r.sender) })
	group.Go(func() error {
		r.Say("encrypting and submitting")
		if err := r.close(running); err != nil {
			return err
		}
		r.Say("mixing, then tracing")
		defer close(finished)
		return r.spawn(running, asker, nil, &r.querier)
	})
	if err := group.Wait(); err != nil || !r.job.Plan.Audit {
		return err
	}
	r.Say("auditing")
	return r.spawn(ctx, auditor, nil, &r.auditor)
}

func (r *run) close(ctx context.Context) error {
	return r.job.withAgent(ctx, r.config, wire.Organiser, func(a *agent.Agent) error { return a.CloseIntake(ctx, false) })
}

// spawn runs one party until it is done, or until stop is closed. A party ends
// when its standard input does, so none outlives the benchmark.
func (r *run) spawn(ctx context.Context, name string, stop <-chan struct{}, spent *costs) error {
	command := exec.CommandContext(ctx, r.Party[0], r.Party[1:]...)
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	stdin, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return err
	}
	order := r.job
	order.Name = name
	sent := json.NewEncoder(stdin).Encode(order)
	if stop != nil {
		go closeOn(ctx, stop, stdin)
	}
	if err := errors.Join(command.Wait(), sent); err != nil {
		return fmt.Errorf("%s: %w: %s", name, errors.Join(err, ctx.Err()), strings.TrimSpace(stderr.String()))
	}
	return json.Unmarshal(stdout.Bytes(), spent)
}

func closeOn(ctx context.Context, stop <-chan struct{}, pipe io.Closer) {
	select {
	case <-stop:
		pipe.Close()
	case <-ctx.Done():
	}
}
