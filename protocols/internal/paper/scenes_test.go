package paper

import (
	"fmt"
	"slices"
	"sync"

	"github.com/tracemix/tmix/crypto/shuffle"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A scene is an honest history. It is played once, and tests fork it.
type scene func() *world

type stagehand struct{}

func (stagehand) Helper() {}
func (stagehand) Fatalf(format string, args ...any) {
	panic("in a scene: " + fmt.Sprintf(format, args...))
}

func (s scene) then(play func(*world)) scene {
	return sync.OnceValue(func() *world {
		w := s.fork(stagehand{})
		play(w)
		return w
	})
}

func (s scene) fork(t reporter) *world { return s().fork(t, len(s().log)) }

func (s scene) thenAsk(r Request) scene {
	return s.then(func(w *world) { w.runOnly(w.ask("court", r).String()) })
}

func keyedWith(servers int, edit func(*wire.Terms)) scene {
	return sync.OnceValue(func() *world {
		w := newWorld(stagehand{}, servers, edit)
		w.run()
		return w
	})
}

// The scenes' input list is ballots(sceneRows).
const sceneRows = 4

// Two more rows are submitted: one cannot be read, and one has a bad share for s2.
const (
	rejectedRow = 2
	badShareRow = 3
)

func sceneRequest(kind policy.Kind, proof Proof) Request {
	return request(kind, proof, []int{0, 1, 3}, 0, 1, 1, 0)
}

var (
	keyed = keyedWith(3, nil)

	mixed scene = sync.OnceValue(func() *world {
		for {
			w := keyed.fork(stagehand{})
			rows := w.encrypt(ballots(sceneRows)...)
			w.submit("north", rows[:2]...)
			w.submit("north", []byte("junk")) // apart, since the memo holds no post with a bad row
			w.submit("south", w.newSender("bad share").spoilShare(1).send(), rows[2], rows[3])
			w.mix(nil)
			// If π were its own inverse, s2 could not shuffle the wrong way.
			if pi := w.parties["s2"].pi(); !slices.Equal(pi.Order(shuffle.Forward), pi.Order(shuffle.Backward)) {
				return w
			}
		}
	})

	// In this and the following scenes, the press has asked a query that has
	// not begun. Whatever happens to the court's, that one must still finish.
	busy = mixed.then(func(w *world) { w.ask("press", request(policy.TraceOut, ByCount, []int{2}, 1, 0, 0, 1)) })

	tracedIn = busy.thenAsk(sceneRequest(policy.TraceIn, BySignature))
	prepared = busy.then(func(w *world) {
		w.ask("court", sceneRequest(policy.TraceOut, BySignature))
		w.runOnly(Preparation)
	})
	tracedOut = prepared.then(func(w *world) { w.runOnly(w.lastQuery().Name) })
	labelled  = busy.thenAsk(sceneRequest(policy.TraceIn, ByLabel))
	counted   = busy.thenAsk(sceneRequest(policy.TraceOut, ByCount))
	revealed  = labelled.then(func(w *world) { w.honest(w.parties["court"].Reveal(w.lastQuery().Report.ID)) })

	keyedWide = keyedWith(2, func(terms *wire.Terms) { terms.RecordBytes = 400 }) // two blocks
	mixedWide = keyedWide.then(func(w *world) { w.mix(ballots(2)) })

	mixedByHand = keyedWith(3, func(terms *wire.Terms) { terms.Policy.Manual = true }).then(func(w *world) { w.mix(ballots(sceneRows)) })
)

// A moment is the place in a scene just before a post. Without a step, it is the end.
type moment struct {
	scene        scene
	step, author string
}

// before returns the moment before the author's last post in such a step.
func (s scene) before(step, author string) moment { return moment{s, step, author} }

func (s scene) end() moment { return moment{scene: s} }

// A cheater is the world at a moment, as the author of the next post sees it.
type cheater struct {
	*world
	turn turn       // if the post is a step
	next *wire.Post // what an honest author posts next
}

func (at moment) enter(t reporter) *cheater {
	if at.step == "" {
		return &cheater{world: at.scene.fork(t)}
	}
	for _, post := range slices.Backward(at.scene().posts) {
		if slot := post.Post.Slot; slot.Step == at.step && slot.Author == at.author {
			c := &cheater{world: at.scene().fork(t, post.begins), next: post.Post}
			if in := c.machine.Instance(slot.Instance); in != nil && in.State == Running {
				c.turn = c.machine.turn(c.parties[at.author].Turn(in))
			}
			return c
		}
	}
	panic(fmt.Sprintf("the scene has no %s by %s", at.step, at.author))
}
