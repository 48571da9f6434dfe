package agent_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/agent/internal/home"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func checkpointed(t *testing.T) *mixtest.Net {
	n := mixtest.NewThreshold(t)
	n.Checkpoints = true
	return n
}

// restoreFolder puts back one folder of a party's home, and leaves the rest.
func restoreFolder(n, backup *mixtest.Net, name, folder string) {
	n.Stop(name)
	dir := filepath.Join(n.Dir(name), folder)
	check(n.T, os.RemoveAll(dir))
	check(n.T, os.CopyFS(dir, os.DirFS(filepath.Join(backup.Dir(name), folder))))
}

func stoppedCopy(t *testing.T, n *mixtest.Net) *mixtest.Net {
	n.StopAll()
	return n.Copy(t)
}

func TestPartiesThatRestartFromCheckpointsWriteTheSameBoard(t *testing.T) {
	for name, newNet := range map[string]func(testing.TB, ...func(*wire.Terms)) *mixtest.Net{"paper": mixtest.New, "threshold": mixtest.NewThreshold} {
		t.Run(name, func(t *testing.T) {
			steady := newNet(t)
			steady.Submit(mixtest.Ballots(3))
			testkit.Must(steady.Join("court")) // so that both copies have one seed
			n := stoppedCopy(t, steady)
			n.Checkpoints = true
			sent := map[wire.Hash]bool{}
			n.Append = func(post *wire.Sealed) error { // each post is lost once, and its author restarts
				if sent[post.ID()] {
					return n.Store(post)
				}
				sent[post.ID()] = true
				return mixtest.ErrCrash
			}
			for _, net := range []*mixtest.Net{steady, n} {
				net.Close()
				net.Serve()
				check(t, net.DoQuery("court", func(q *querier.Querier) error {
					_, _, err := q.Trace(t.Context(), byVote)
					return err
				}))
			}
			wantEqual(t, "the head", n.Audit().Report().Head, steady.Audit().Report().Head)

			n.StopAll()
			seed := testkit.Must(testkit.Must(home.Open(n.Dir("ann"), nil)).Inspect(n.Manifest.ID())).Seed()
			if bytes.Contains(testkit.Must(os.ReadFile(checkpointIn(n, n.Dir("ann"), "server"))), seed[:]) {
				t.Error("the checkpoint holds the seed")
			}
			n.Read = 0
			if testkit.Must(n.Join("ann")); n.Read > len(n.Board.Messages())/4 {
				t.Errorf("a restart read %d of %d messages", n.Read, len(n.Board.Messages()))
			}
		})
	}
}

func TestAJournalIsHeldAgainstACheckpointOfAnyAge(t *testing.T) {
	n := checkpointed(t)
	n.Submit(mixtest.Ballots(3))
	early := stoppedCopy(t, n)
	n.Close()
	n.Serve()
	late := stoppedCopy(t, n)

	t.Run("an older checkpoint", func(t *testing.T) {
		n := late.Copy(t)
		restoreFolder(n, early, "ann", "checkpoints")
		wantQuiet(n, func() { n.Serve() })
		wantVotes(n, 3)
	})
	t.Run("an older journal", func(t *testing.T) {
		n := late.Copy(t)
		restoreFolder(n, early, "ann", "mixnets")
		wantError(t, errOf(n.Join("ann")), agent.ErrHistory, "older copy")
		testkit.Must(n.Join("ann", trustJournal))
		wantEqual(t, "messages read", n.Read, 0)
		n.Stop("ann")
		wantVotes(n, 3)
	})
	t.Run("an inspection of an older journal", func(t *testing.T) {
		n := late.Copy(t)
		restoreFolder(n, early, "north", "mixnets")
		_, forgotten := testkit.Must(agent.Inspect(t.Context(), n.Config("north"), n.Log("north"))).Posts()
		wantEqual(t, "posts forgotten", forgotten, 1)
	})
	t.Run("another seed", func(t *testing.T) {
		n := late.Copy(t)
		check(t, os.RemoveAll(filepath.Join(n.Dir("ann"), "mixnets")))
		wantError(t, errOf(n.Join("ann", trustJournal)), agent.ErrHomeDamaged, "another seed")
		wantEqual(t, "messages read", n.Read, 0)
	})
	t.Run("a board that was rolled back", func(t *testing.T) {
		n := late.Copy(t)
		n.Show(early.Board.Messages())
		wantError(t, errOf(n.Join("ann")), agent.ErrHistory, "rolled back")
		restoreFolder(n, early, "ann", "checkpoints")
		wantError(t, errOf(n.Join("ann")), agent.ErrHistory, "rolled back")

		wantError(t, errOf(n.Join("north")), agent.ErrHistory, "rejoin")
		recovery := testkit.Must(agent.Rejoin(t.Context(), n.Config("north"), n.Log("north")))
		wantEqual(t, "posts sent again", len(recovery.Reposted), 1)
		testkit.Must(n.Join("north"))
	})
	t.Run("a fork and its checkpoint", func(t *testing.T) {
		fork := early.Copy(t)
		fork.Mix(mixtest.Ballots(4)[3:])
		testkit.Must(fork.Join("north"))
		wantVotes(fork, 4)
		fork.StopAll()
		for _, name := range []string{"ann", "north"} {
			restoreFolder(fork, late, name, "mixnets")
			for range 2 { // the first refusal must not move the journal
				wantError(t, errOf(fork.Join(name)), agent.ErrHistory, "")
			}
		}
	})
	t.Run("retiring", func(t *testing.T) {
		n := late.Copy(t)
		check(t, n.Home("ann").Retire(n.Manifest))
		wantError(t, errOf(os.Stat(checkpointIn(n, n.Dir("ann"), ""))), os.ErrNotExist, "")
		wantError(t, errOf(n.Join("ann")), agent.ErrRetired, "")
	})
}

func TestAMirrorIsNeverBehindACheckpoint(t *testing.T) {
	n, dir := checkpointed(t), t.TempDir()
	joinWithMirror := func() (read int) {
		n.StopAll()
		n.Read = 0
		mirror := testkit.Must(board.OpenMirror(dir, n.Manifest))
		testkit.Must(n.Join("ann", func(config *agent.Config) { config.Mirror = mirror }))
		n.Stop("ann")
		wantEqual(t, "messages in the mirror", mirror.Len(), len(n.Board.Messages()))
		check(t, mirror.Close())
		return n.Read
	}
	n.Submit(mixtest.Ballots(3))
	wantEqual(t, "messages read into a new mirror", joinWithMirror(), len(n.Board.Messages()))
	n.Close()
	if read := joinWithMirror(); read > len(n.Board.Messages())/2 {
		t.Errorf("%d messages were read for a mirror that was in step", read)
	}
	n.Serve()
	wantEqual(t, "messages read into a mirror that fell behind", joinWithMirror(), len(n.Board.Messages()))
}

func TestAKeptAnswerIsTheAnswer(t *testing.T) {
	n := checkpointed(t).Mix(mixtest.Ballots(3))
	count := querier.Question{Kind: byVote.Kind, Ask: everyRow, Set: []querier.Selector{{Column: "row", Values: []string{"1", "2"}}}, Proof: protocols.ByCount}
	for _, question := range []querier.Question{byVote, count} {
		id, _, err := testkit.Must(n.Querier("court")).Trace(t.Context(), question)
		check(t, err)
		n.Stop("court")
		court, path := testkit.Must(n.Join("court")), checkpointIn(n, n.Dir("court"), "answer-"+id.String())
		want, kept := testkit.Must(court.Party().Answer(id)), testkit.Must(os.ReadFile(path))
		wantEqual(t, "the kept answer", testkit.Must(court.Answer(id)), want)
		wantEqual(t, "its file, which would get another nonce", testkit.Must(os.ReadFile(path)), kept)

		check(t, os.WriteFile(path, kept[:len(kept)-1], 0o600))
		wantEqual(t, "the answer beside a damaged one", testkit.Must(court.Answer(id)), want)
		n.Stop("court")

		thief := n.Copy(t)
		check(t, os.RemoveAll(filepath.Join(thief.Dir("court"), "mixnets")))
		if _, err := testkit.Must(thief.Join("court")).Answer(id); err == nil || !strings.Contains(err.Error(), "another seed") {
			t.Errorf("without the seed: %v", err)
		}
	}
}

// interrupted calls then as it yields a message, once left have gone by.
type interrupted struct {
	board.Resumable
	left int
	then func()
}

func (i *interrupted) Next(ctx context.Context) ([]byte, error) {
	message, err := i.Resumable.Next(ctx)
	if i.left--; i.left == 0 {
		i.then()
	}
	return message, err
}

func TestNoCheckpointSkipsAMessageThatAMirrorLost(t *testing.T) {
	t.Parallel()
	n := mixtest.NewThreshold(t).Mix(mixtest.Ballots(3))
	cache := &agent.Checkpoints{Cache: t.TempDir()}
	mirror := testkit.Must(board.OpenMirror(t.TempDir(), n.Manifest))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	source := &interrupted{n.Board.Client().(board.Resumable), 6, func() { cancel(); mirror.Close() }}
	f := testkit.Must(agent.Follow(agent.Config{Manifest: n.Manifest, Checkpoints: cache, Mirror: mirror}, source, ""))
	if err := f.CatchUp(ctx); err == nil {
		t.Fatal("it read on with a closed mirror")
	}
	f.Checkpoint()
	if got, want := lookAt(n, cache, ""), lookAt(n, nil, ""); got.shown != want.shown {
		t.Errorf("the next run shows another election, and warns: %s", got.warnings)
	}
}
