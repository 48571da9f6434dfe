package paper

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Before each of its posts the party starts afresh, from its seed and the log.
func TestARestartedPartyMakesTheSamePost(t *testing.T) {
	t.Parallel()
	w := tracedOut.fork(t)
	w.trace(sceneRequest(policy.TraceIn, BySignature))
	for _, name := range []string{"s2", "court"} {
		// With no memo, a new machine would do just what this one has done.
		forgetful := w.roleOptions(name)
		forgetful.Verified, forgetful.Made = nil, nil
		verifying, made := w.replay(forgetful, nil), 0
		for _, logged := range w.posts {
			post := logged.Post
			if post.Slot.Author == name {
				for _, m := range []*scheme{verifying, w.replay(w.roleOptions(name), w.log[:logged.begins])} {
					draft, err := partyOn(m, name).Make(post.Slot)
					if request, isQuery := w.machine.Request(post.ID); isQuery {
						draft, err = partyOn(m, name).Ask(request)
					}
					w.must(err)
					if draft.Slot != post.Slot || draft.Basis != post.Basis || !bytes.Equal(draft.Body, post.Body) {
						t.Errorf("after a restart, %s is another post", post.Slot)
					}
					made++
				}
			}
			verifying.Read(w.log[logged.begins])
		}
		if made == 0 {
			t.Errorf("%s made no post", name)
		}
	}
}

// Senders made the rows, so having posted them is no reason to trust them.
func TestASubmitterChecksItsOwnRows(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	w.submit("north", shifted(1)(w.newSender("bad")))
	if row := w.replay(w.roleOptions("north"), w.log).Submitted()[0]; row.Rejected == "" {
		t.Errorf("%s: %+v", unnoticed, row)
	}
}

// The preparation begins with the first query that needs it, whoever asks that.
func TestAQuerierUsesThePreparationThatAnotherBegan(t *testing.T) {
	t.Parallel()
	w := tracedOut.fork(t)
	id := w.ask("press", request(policy.TraceOut, BySignature, []int{1}, 0, 1, 0, 1))
	w.runOnly(id.String())
	press := w.replay(w.roleOptions("press"), w.log)
	if faults := press.Report().Faults; len(faults) > 0 {
		t.Fatalf("the press blames honest servers: %v", faults)
	}
	w.wantPlainAnswer(partyOn(press, "press"), id)
}

func TestAPartyRefusesWhatIsNotItsToDo(t *testing.T) {
	t.Parallel()
	fresh := newWorld(t, 2, nil)
	_, err := fresh.machine.EncryptFor("", ballots(1))
	wantError(t, err, "have not made their keys")
	_, _, err = fresh.parties["north"].Submit([][]byte{nil})
	wantError(t, err, "have not made their keys")
	_, err = fresh.parties["north"].SignOff()
	wantError(t, err, "once the keys are made")
	_, err = fresh.parties["organiser"].Close()
	wantError(t, err, "have not made their keys")
	wantError(t, fresh.machine.Judge("court", sceneRequest(policy.TraceIn, ByLabel)), "before the mix is done")

	w := tracedIn.fork(t)
	id, court := w.lastQuery().Report.ID, w.parties["court"]
	_, err = court.SignOff()
	wantError(t, err, "only a submitter")
	_, err = w.parties["s1"].Make(wire.Slot{Author: "s1", Instance: Mix, Step: stepShuffle})
	wantError(t, err, "is not due")
	_, err = w.parties["s1"].Decide(Mix, true)
	wantError(t, err, "does not wait for a decision")
	_, err = court.Ask(request(policy.TraceIn, ByLabel, nil, 0, 1, 0, 1))
	wantError(t, err, "asks about no row")
	wantError(t, w.machine.Judge("court", request(policy.TraceIn, "oath", []int{0}, 0, 1, 0, 1)), "the proof must be")
	_, err = court.Reveal(id)
	wantError(t, err, "proves nothing to a third party")
	_, err = court.Answer(wire.Hash{})
	wantError(t, err, "has asked no query")
	_, err = w.parties["press"].Answer(id)
	wantError(t, err, "has asked no query")
	_, err = engine.NewParty(w.machine.Machine, "court", oracle.NewSeed()).Answer(id)
	wantError(t, err, "asked with another seed")

	for _, scene := range []scene{tracedIn, tracedOut} {
		c := scene.before(stepSign, "court").enter(t)
		_, err = engine.NewParty(c.machine.Machine, "court", oracle.NewSeed()).Make(c.next.Slot)
		wantError(t, err, "asked with another seed")
	}
}

func TestAMachineFollowsOnlyWhatItsPartyBuildsOn(t *testing.T) {
	t.Parallel()
	w := tracedOut.fork(t)
	query := w.lastQuery().Name
	for _, test := range []struct {
		options Options
		want    []string
	}{
		{Options{}, []string{Keys, Intake, Mix, queryPosts, Preparation, query}},
		{Options{Skip: Intake}, []string{Keys}},
		{Options{Skip: Mix}, []string{Keys, Intake}},
		{Options{Skip: Preparation}, []string{Keys, Intake, Mix, queryPosts}},
		{Options{Querier: "press"}, []string{Keys, Intake, Mix, queryPosts, Preparation}},
	} {
		test.options.Verified = w.remembers
		report := w.replay(test.options, w.log).Report()
		var followed []string
		for _, event := range report.Timeline {
			followed = append(followed, event.Instance)
		}
		if followed = slices.Compact(followed); !slices.Equal(followed, test.want) || report.FaultCount > 0 || report.Head != w.running() {
			t.Errorf("with %+v, a machine follows %v and finds %v", test.options, followed, report.Faults)
		}
	}
}
