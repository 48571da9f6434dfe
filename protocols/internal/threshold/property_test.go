package threshold

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/wire"
)

var runs = flag.Int("runs", 12, "seeds for TestRandomRuns")

// A server reads at its own pace, and its posts reach the board in any order.
type server struct {
	name    string
	cheats  bool
	machine *engine.Machine
	read    int
	journal map[wire.Slot]wire.Draft
}

type randomRun struct {
	*enginetest.World
	*rand.Rand
	servers  []*server
	underWay []wire.Draft
	verdicts map[int]*engine.Fault // the auditor's, by position
}

// Random order, crashes, late posts and up to m − t cheats: honest readers agree
// on every verdict, no honest server is blamed, and the run finishes.
func TestRandomRuns(t *testing.T) {
	t.Parallel()
	outcomes := map[string]int{}
	for seed := range uint64(*runs) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			size := [][2]int{{2, 3}, {3, 4}, {3, 5}}[seed%3]
			r := &randomRun{World: newWorld(t, size[0], size[1]).Fill(rows), Rand: rand.New(rand.NewPCG(seed, 0)), verdicts: map[int]*engine.Fault{}}
			cheats := r.Perm(size[1])[:size[1]-size[0]-int(seed%4/3)]
			for k, name := range r.Servers {
				r.servers = append(r.servers, &server{name: name, cheats: slices.Contains(cheats, k), journal: map[wire.Slot]wire.Draft{}})
				r.restart(r.servers[k])
			}
			r.play([]engine.Request{traceOut, traceIn, countOut, traceIn})

			for _, q := range r.Queries() {
				r.WantAnswer(q.Name)
			}
			for _, event := range r.Report().Timeline {
				outcomes[event.Outcome]++
				if event.Outcome == "fault" && !r.servers[slices.Index(r.Servers, event.Author)].cheats {
					t.Errorf("%s is honest, and is blamed: %v", event.Author, r.verdicts[event.Position])
				}
			}
			r.WantFaults(r.Report().Faults...)
		})
	}
	if *runs > 3 && (outcomes["late"] == 0 || outcomes["fault"] == 0) {
		t.Errorf("the runs had only %v", outcomes)
	}
}

func (r *randomRun) play(requests []engine.Request) {
	for moves := 0; len(requests) > 0 || len(r.Waiting()) > 0 || len(r.underWay) > 0; moves++ {
		if moves > 100_000 {
			r.T.Fatalf("the run is stuck: %v", r.Waiting())
		}
		switch s, move := r.servers[r.IntN(len(r.servers))], r.IntN(100); {
		case move < 30:
			r.readOn(s, s.read+r.IntN(len(r.Log)-s.read+1))
		case move < 55:
			r.act(s)
		case move < 56:
			r.restart(s)
		case move < 59 && len(requests) > 0 && r.Report().ResultVerified:
			r.Ask([]string{"court", "court", "press"}[r.IntN(3)], requests[0])
			requests = requests[1:]
		case len(r.underWay) > 0:
			i := r.IntN(len(r.underWay))
			if verdict := r.ReadAll(r.Seal(r.underWay[i])...); verdict != nil {
				r.verdicts[verdict.Post.Position] = verdict.Fault
			}
			r.underWay = slices.Delete(r.underWay, i, i+1)
		}
	}
	for _, s := range r.servers {
		r.readOn(s, len(r.Log))
	}
}

func (r *randomRun) readOn(s *server, end int) {
	for ; s.read < end; s.read++ {
		verdict := s.machine.Read(r.Log[s.read])
		if verdict == nil {
			continue
		}
		in := s.machine.Instance(verdict.Post.Slot.Instance)
		if want := r.verdicts[verdict.Post.Position]; !reflect.DeepEqual(verdict.Fault, want) && (verdict.Fault != nil || in.State != engine.Unfollowed) {
			r.T.Fatalf("%s finds %v where the auditor finds %v", s.name, verdict.Fault, want)
		}
	}
}

// restart crashes a server, which goes on from its saved state or from nothing.
func (r *randomRun) restart(s *server) {
	options := engine.Options{Server: s.name, Made: func(post *wire.Post) bool { return post.Slot.Author == s.name }}
	old := s.machine
	if s.machine = r.Replay(options, nil); old != nil && r.IntN(3) > 0 {
		var state bytes.Buffer
		r.Must(old.Save(&state))
		r.Must(s.machine.Load(&state))
	} else {
		s.read = 0
	}
}

func (r *randomRun) act(s *server) {
	party := enginetest.PartyOn(s.machine, s.name)
	due := party.Due()
	if len(due) == 0 {
		return
	}
	slot := due[r.IntN(len(due))]
	draft, err := party.Claim(slot)
	if _, claimed := s.journal[draft.Slot]; err != nil || claimed || r.IntN(2) == 0 {
		if _, made := s.journal[slot]; made && r.IntN(8) > 0 {
			return
		}
		draft, err = party.Make(slot)
		r.Must(err)
	}
	if earlier, made := s.journal[draft.Slot]; made {
		if !reflect.DeepEqual(earlier, draft) {
			r.T.Fatalf("%s is another post the second time", draft.Slot)
		}
		return
	}
	s.journal[draft.Slot] = draft
	if s.cheats {
		switch draft.Body = bytes.Clone(draft.Body); r.IntN(6) {
		case 0: // it falls silent
			return
		case 1:
			draft.Body[r.IntN(len(draft.Body))] ^= 1 << r.IntN(8)
		case 2:
			draft.Basis = r.Manifest().ID()
		case 3:
			draft.Slot.Step = []string{"shuffle-1", "shuffle-2", stepOpen, stepDeliver, "claim-open", engine.StepApprove}[r.IntN(6)]
		}
	}
	r.underWay = append(r.underWay, draft)
}
