package agent_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// An election is what the examples share: every party, and a board, in one
// process. In a real one each has a machine of its own, and reads the manifest
// with [wire.ParseManifest] and its home with [agent.OpenHome].
type election struct {
	manifest *wire.Manifest
	homes    map[string]*agent.Home
	url      string
	cleanups []func() error
}

func stopOn(err error) {
	if err != nil {
		panic(err)
	}
}

func newElection() *election {
	dir, err := os.MkdirTemp("", "tmix-example")
	stopOn(err)
	e := &election{homes: map[string]*agent.Home{}}
	e.atEnd(func() error { return os.RemoveAll(dir) })
	enrol := func(name string) wire.Identity {
		e.homes[name], err = agent.CreateHome(filepath.Join(dir, name), name, nil)
		stopOn(err)
		return e.homes[name].Signer().Identity()
	}

	terms := wire.Terms{
		Organiser:  enrol("organiser"),
		Servers:    []wire.Identity{enrol("ann"), enrol("bob")},
		Submitters: []wire.Identity{enrol("booth")},
		Queriers:   []wire.Identity{enrol("court")},
		Modulus:    residue.DefaultModulus().Bytes(),
		IDColumn:   "voter", Public: []string{"booth"}, Record: []string{"vote"},
		RecordBytes: 100, MinRows: 2, MaxRows: 1000,
	}
	terms.Policy, err = policy.Parse([]byte("min_crowd = 2\n[querier.court]\ntrace_out = true"), terms)
	stopOn(err)
	e.manifest, err = wire.NewManifest(terms, e.homes["organiser"].Signer())
	stopOn(err)

	server, err := board.Start(context.Background(), e.manifest, board.ServerOptions{Store: filepath.Join(dir, "board"), Listen: "127.0.0.1:0"})
	stopOn(err)
	e.atEnd(server.Close)
	e.url = server.URL()
	return e
}

// dial connects to the board. Without a signer, it can only read.
func (e *election) dial(signer *wire.Signer) *board.Client {
	client, err := board.Dial(context.Background(), e.manifest, board.ClientOptions{URLs: []string{e.url}, Signer: signer})
	stopOn(err)
	e.atEnd(client.Close)
	return client
}

func (e *election) join(name string, role wire.Role) *agent.Agent {
	home := e.homes[name]
	a, err := agent.Join(context.Background(), agent.Config{Manifest: e.manifest, Home: home}, e.dial(home.Signer()), role)
	stopOn(err)
	e.atEnd(a.Leave)
	return a
}

// serve runs some servers until the election ends.
func (e *election) serve(names ...string) {
	for _, name := range names {
		server, stopped := e.join(name, wire.Server), make(chan struct{})
		ctx, stop := context.WithCancel(context.Background())
		go func() {
			defer close(stopped)
			if err := server.Serve(ctx); !errors.Is(err, context.Canceled) {
				panic(err)
			}
		}()
		e.atEnd(func() error { stop(); <-stopped; return nil })
	}
}

// vote submits four ballots, closes intake, and waits for the mix.
func (e *election) vote() {
	ctx, booth := context.Background(), e.join("booth", wire.Submitter)
	_, err := booth.Submit(ctx, []protocols.Row{
		{ID: "v1", Public: []string{"east"}, Record: []string{"red"}},
		{ID: "v2", Public: []string{"east"}, Record: []string{"blue"}},
		{ID: "v3", Public: []string{"west"}, Record: []string{"red"}},
		{ID: "v4", Public: []string{"west"}, Record: []string{"green"}},
	}, false)
	stopOn(err)
	stopOn(booth.SignOff(ctx))
	stopOn(e.join("organiser", wire.Organiser).CloseIntake(ctx, false))

	reader, err := agent.Follow(agent.Config{Manifest: e.manifest}, e.dial(nil), "")
	stopOn(err)
	stopOn(reader.Await(ctx, protocols.Mix))
}

func (e *election) atEnd(cleanup func() error) { e.cleanups = append(e.cleanups, cleanup) }

func (e *election) end() {
	for _, cleanup := range slices.Backward(e.cleanups) {
		stopOn(cleanup())
	}
}
