// Package mixtest runs a whole mixnet for tests: real agents and homes, over a
// board in memory. Start with [New].
//
// It uses no goroutine and no clock. The servers run whenever another party
// waits, and a wait that they cannot end fails with [ErrIdle]. So two copies of
// a mixnet that are given the same calls write the same board, byte for byte.
package mixtest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/memboard"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A Net is a mixnet with the organiser org, the servers ann and bob, the
// submitter north, and the queriers court and press.
type Net struct {
	T        testing.TB
	Manifest *wire.Manifest
	Board    *memboard.Board
	// Append, if set, stands in for the board's own.
	Append func(*wire.Sealed) error
	// Down names the servers that do not run.
	Down []string
	// Checkpoints has every party use them. [Net.Stop] then lets it save one.
	Checkpoints bool
	// Read counts the messages that parties have read through [Net.Log].
	Read int
	// Crashed is called once a party has been stopped by [ErrCrash].
	Crashed func(name string)

	dir      string
	agents   map[string]*agent.Agent
	queriers map[string]*querier.Querier
}

var roles = map[string]wire.Role{
	"org": wire.Organiser, "ann": wire.Server, "bob": wire.Server, "cy": wire.Server, "dee": wire.Server,
	"north": wire.Submitter, "court": wire.Querier, "press": wire.Querier,
}

// New returns a mixnet with an empty board, whose policy allows every query.
// edits may change its terms.
func New(t testing.TB, edits ...func(*wire.Terms)) *Net {
	return withServers(t, []string{"ann", "bob"}, edits)
}

// NewThreshold is like [New], for any three of the servers ann, bob, cy and dee.
func NewThreshold(t testing.TB, edits ...func(*wire.Terms)) *Net {
	threshold := func(terms *wire.Terms) { terms.Threshold, terms.Modulus = 3, nil }
	return withServers(t, []string{"ann", "bob", "cy", "dee"}, append([]func(*wire.Terms){threshold}, edits...))
}

func withServers(t testing.TB, servers []string, edits []func(*wire.Terms)) *Net {
	n := newNet(t, memboard.New())
	enrol := func(names ...string) (parties []wire.Identity) {
		for _, name := range names {
			parties = append(parties, testkit.Must(agent.CreateHome(n.Dir(name), name, nil)).Signer().Identity())
		}
		return parties
	}
	terms := wire.Terms{
		Organiser: enrol("org")[0], Servers: enrol(servers...), Submitters: enrol("north"), Queriers: enrol("court", "press"),
		Modulus:  residue.DefaultModulus().Bytes(),
		IDColumn: "voter", Public: []string{"booth"}, Record: []string{"vote"},
		RecordBytes: 100, MinRows: 2, MaxRows: 1000,
		Policy: wire.Policy{MinCrowd: 1, MinCrowdAsked: 1},
	}
	for _, party := range terms.Queriers {
		terms.Policy.Queriers = append(terms.Policy.Queriers,
			wire.QuerierPolicy{Name: party.Name, TraceIn: true, TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: wire.NoLimit})
	}
	for _, edit := range edits {
		edit(&terms)
	}
	n.Manifest = testkit.Must(wire.NewManifest(terms, n.Home("org").Signer()))
	return n
}

func newNet(t testing.TB, b *memboard.Board) *Net {
	n := &Net{T: t, Board: b, Crashed: func(string) {}, dir: t.TempDir(), agents: map[string]*agent.Agent{}, queriers: map[string]*querier.Querier{}}
	t.Cleanup(n.StopAll)
	return n
}

// Copy returns a backup of the board and all homes, in which nobody runs yet.
func (n *Net) Copy(t testing.TB) *Net {
	twin := newNet(t, memboard.From(n.Board.Messages()))
	twin.Manifest, twin.Checkpoints = n.Manifest, n.Checkpoints
	Check(t, os.CopyFS(twin.dir, os.DirFS(n.dir)))
	return twin
}

// Restore stops some parties, and puts back their homes from a copy.
func (n *Net) Restore(backup *Net, names ...string) {
	for _, name := range names {
		n.Stop(name)
		Check(n.T, errors.Join(os.RemoveAll(n.Dir(name)), os.CopyFS(n.Dir(name), os.DirFS(backup.Dir(name)))))
	}
}

// Dir returns a party's home folder.
func (n *Net) Dir(name string) string { return filepath.Join(n.dir, name) }

// State returns the path of a file beside a party's seed.
func (n *Net) State(name, file string) string {
	return filepath.Join(n.Dir(name), "mixnets", n.Manifest.ID().String(), "state", file)
}

// Home opens a party's home.
func (n *Net) Home(name string) *agent.Home { return testkit.Must(agent.OpenHome(n.Dir(name), nil)) }

// Config returns what a party joins with.
func (n *Net) Config(name string) agent.Config {
	config := agent.Config{Manifest: n.Manifest, Home: n.Home(name)}
	if n.Checkpoints {
		config.Checkpoints = &agent.Checkpoints{}
	}
	return config
}

// Join starts a party, unless it runs. edits may change its configuration.
func (n *Net) Join(name string, edits ...func(*agent.Config)) (*agent.Agent, error) {
	if a := n.agents[name]; a != nil {
		return a, nil
	}
	config := n.Config(name)
	for _, edit := range edits {
		edit(&config)
	}
	a, err := agent.Join(n.T.Context(), config, n.Log(name), roles[name])
	if err == nil {
		n.agents[name] = a
	}
	return a, err
}

// Querier starts a querier, unless it runs.
func (n *Net) Querier(name string) (*querier.Querier, error) {
	if q := n.queriers[name]; q != nil {
		return q, nil
	}
	q, err := querier.Join(n.T.Context(), n.Config(name), n.Log(name))
	if err == nil {
		n.queriers[name] = q
	}
	return q, err
}

// Stop ends a party as a kill would: it writes nothing more.
func (n *Net) Stop(name string) {
	if a := n.agents[name]; a != nil {
		Check(n.T, a.Leave())
	}
	if q := n.queriers[name]; q != nil {
		Check(n.T, q.Leave())
	}
	delete(n.agents, name)
	delete(n.queriers, name)
}

// StopAll stops every party.
func (n *Net) StopAll() {
	for name := range roles {
		n.Stop(name)
	}
}

// Show stops every party, and gives the mixnet a board with these messages.
func (n *Net) Show(messages ...[][]byte) {
	n.StopAll()
	n.Board = memboard.From(slices.Concat(messages...))
}

// Log returns a party's own view of the board.
func (n *Net) Log(name string) board.Log { return &log{n.Board.Client(), n, roles[name]} }
