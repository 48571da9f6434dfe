package bench

import (
	"flag"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

var (
	benchRows      = flag.Int("rows", 10000, "the rows in BenchmarkOneServer")
	benchThreshold = flag.Int("threshold", 0, "its threshold, of 4 servers")
)

// A recording is a whole election.
type recording struct {
	manifest *wire.Manifest
	messages [][]byte
	seed     oracle.Seed
	plan     plan
	slots    map[wire.Slot]bool
}

func record(dir string) *recording {
	o := Options{Rows: *benchRows, Servers: 4, Threshold: *benchThreshold}
	r := &recording{manifest: testkit.Must(enrol(dir, o)).Manifest, seed: oracle.NewSeed(), plan: testkit.Must(o.plan()), slots: map[wire.Slot]bool{}}
	machine := testkit.Must(protocols.NewMachine(r.manifest, protocols.Options{Verified: func(wire.Hash) bool { return true }}))
	parties := map[string]*protocols.Party{}
	for _, identity := range r.manifest.Parties() {
		parties[identity.Name] = protocols.NewParty(machine, identity.Name, r.seed)
	}
	post := func(draft wire.Draft) {
		r.slots[draft.Slot] = true
		signer := testkit.Must(agent.OpenHome(filepath.Join(dir, draft.Slot.Author), nil)).Signer()
		for _, message := range testkit.Must(signer.Seal(r.manifest, draft)).Messages() {
			r.messages = append(r.messages, message)
			machine.Read(message)
		}
	}
	run := func() {
		for waiting := machine.Waiting(); len(waiting) > 0 && waiting[0].Instance != protocols.Intake; waiting = machine.Waiting() {
			party := parties[waiting[0].Awaited[0]]
			post(testkit.Must(party.Make(party.Due()[0])))
		}
	}
	run()
	for rows := testkit.Must(machine.Encrypt(ballots(*benchRows))); len(rows) > 0; {
		draft, n, err := parties[sender].Submit(rows)
		post(testkit.Must(draft, err))
		rows = rows[n:]
	}
	post(testkit.Must(parties[sender].SignOff()))
	post(testkit.Must(parties[organiser].Close()))
	run()
	lists, _ := querier.ListsOf(machine)
	for _, request := range r.plan.Queries {
		question, _ := everyRow(lists, request)
		post(testkit.Must(parties[asker].Ask(testkit.Must(lists.Plan(question)).Request)))
		run()
	}
	return r
}

// BenchmarkOneServer gives, for each phase, how many times as fast one server
// is on two cores as on one, with the machine to itself. The two take turns, so
// that a change in the machine's pace affects both.
func BenchmarkOneServer(b *testing.B) {
	recorded := record(b.TempDir())
	one, two := map[string]time.Duration{}, map[string]time.Duration{}
	for b.Loop() {
		recorded.serve(b, 1, one)
		recorded.serve(b, 2, two)
	}
	delete(one, phaseKeys)
	for phase := range one {
		b.ReportMetric(one[phase].Seconds()/two[phase].Seconds(), strings.ReplaceAll(phase, " ", "-")+"-speedup")
	}
}

// serve does one server's work on so many cores, and adds each phase's time to wall.
func (r *recording) serve(b *testing.B, cores int, wall map[string]time.Duration) {
	const name = "server-2"
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	machine := testkit.Must(protocols.NewMachine(r.manifest, protocols.Options{
		Server: name, Made: func(post *wire.Post) bool { return post.Slot.Author == name },
	}))
	party, made, start := protocols.NewParty(machine, name, r.seed), map[wire.Slot]bool{}, time.Now()
	for _, message := range r.messages {
		for _, slot := range party.Due() {
			if r.slots[slot] && !made[slot] {
				testkit.Must(party.Make(slot))
				made[slot] = true
			}
		}
		if verdict := machine.Read(message); verdict != nil {
			if verdict.Fault != nil {
				b.Fatal(verdict.Fault)
			}
			wall[r.plan.phaseOfPost(machine, verdict.Post)] += time.Since(start)
			start = time.Now()
		}
	}
}
