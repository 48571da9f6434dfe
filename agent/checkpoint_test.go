package agent_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/internal/memboard"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A look is all that one run of a reader with no home showed.
type look struct {
	shown    string // the report, the lists, and each verdict that was observed
	warnings string
	read     int // messages
}

func lookAt(n *mixtest.Net, checkpoints *agent.Checkpoints, skip string) look {
	var shown, warnings strings.Builder
	config := agent.Config{
		Manifest: n.Manifest, Checkpoints: checkpoints,
		Logger: hclog.New(&hclog.LoggerOptions{Output: &warnings, Level: hclog.Warn, DisableTime: true}),
		Observe: func(_ *protocols.Machine, v *protocols.Verdict) {
			fmt.Fprintln(&shown, v.Post.ID, v.Post.Slot, v.Post.Size, v.Post.Running, v.Sequence, v.Verified, v.Counted, v.Fault)
		},
	}
	before := n.Read
	f := testkit.Must(agent.Follow(config, n.Log("reader"), skip))
	m := f.Machine()
	check(n.T, f.CatchUp(n.T.Context()))
	f.Checkpoint()
	inputs, _ := m.Inputs()
	outputs, _ := m.Outputs()
	fmt.Fprintln(&shown, string(testkit.Must(json.Marshal(m.Report()))), inputs, outputs, m.Spent())
	return look{shown.String(), warnings.String(), n.Read - before}
}

func checkpointIn(n *mixtest.Net, folder, kind string) string {
	return filepath.Join(folder, "checkpoints", n.Manifest.ID().String(), kind)
}

func TestACheckpointChangesNothingThatAReaderShows(t *testing.T) {
	for name, newNet := range map[string]func(testing.TB, ...func(*wire.Terms)) *mixtest.Net{"paper": mixtest.New, "threshold": mixtest.NewThreshold} {
		t.Run(name, func(t *testing.T) {
			n := newNet(t).Mix(mixtest.Ballots(3))
			n.Board.Inject([]byte("junk"))
			check(t, n.Store(n.Sign(wire.Draft{Slot: wire.Slot{Author: "north", Instance: protocols.Mix, Step: "shuffle"}, Basis: n.Manifest.ID()})))
			wantVotes(n, 3)
			messages, cache := n.Board.Messages(), &agent.Checkpoints{Cache: t.TempDir()}
			for end := range messages { // so that each look starts from the last one's checkpoint
				n.Show(messages[:end])
				lookAt(n, cache, "")
			}
			n.Show(messages)
			lookAt(n, cache, "")
			want, got := lookAt(n, nil, ""), lookAt(n, cache, "")
			if !strings.Contains(want.warnings, "wrong post") || got.read >= want.read/4 {
				t.Errorf("read %d messages of %d, with the warnings %q", got.read, want.read, want.warnings)
			}
			want.read = got.read
			wantEqual(t, "the look", got, want)
		})
	}
}

func TestAReaderDoesWithoutACheckpointThatItCannotUse(t *testing.T) {
	n := mixtest.NewThreshold(t).Mix(mixtest.Ballots(3))
	cache := &agent.Checkpoints{Cache: t.TempDir()}
	want, path := lookAt(n, cache, ""), checkpointIn(n, cache.Cache, "all")
	sound, written := testkit.Must(os.ReadFile(path)), testkit.Must(os.Stat(path))
	wantEqual(t, "messages read again", lookAt(n, cache, "").read, 0)
	wantEqual(t, "the file was left alone", os.SameFile(written, testkit.Must(os.Stat(path))), true)

	lookAt(n, cache, protocols.Mix)
	for name, damaged := range map[string][]byte{
		"cut short":       sound[:len(sound)/2],
		"changed":         bytes.Replace(sound, []byte("choice of v1"), []byte("choice of v2"), 1),
		"another version": bytes.Replace(sound, []byte("checkpoint 1"), []byte("checkpoint 2"), 1),
		"another kind":    testkit.Must(os.ReadFile(checkpointIn(n, cache.Cache, "before-mix"))),
	} {
		check(t, os.WriteFile(path, damaged, 0o600))
		wantEqual(t, name, lookAt(n, cache, ""), want)
		wantEqual(t, "messages read once it is replaced", lookAt(n, cache, "").read, 0)
	}
	wantEqual(t, "with a file for a folder", lookAt(n, &agent.Checkpoints{Cache: path}, ""), want)

	before := n.Read
	testkit.Must(agent.Audit(t.Context(), agent.Config{Manifest: n.Manifest, Checkpoints: cache}, n.Log("auditor")))
	wantEqual(t, "messages that an audit read", n.Read-before, want.read)

	wantEqual(t, "messages that a borrower read", lookAt(n, &agent.Checkpoints{Cache: cache.Cache, Borrow: true}, protocols.Preparation).read, 0)
	wantEqual(t, "messages that another read", lookAt(n, cache, protocols.Preparation).read, want.read)
}

func TestAReaderWarnsOnceOfABoardThatLostItsLastPost(t *testing.T) {
	n := mixtest.NewThreshold(t).Mix(mixtest.Ballots(3))
	cache, messages := &agent.Checkpoints{Cache: t.TempDir()}, n.Board.Messages()
	allButLast := messages[:len(messages)-1]
	for name, other := range map[string][][]byte{"shorter": allButLast, "rewritten": append(slices.Clone(allButLast), []byte("junk")), "empty": nil} {
		n.Show(messages)
		check(t, os.RemoveAll(cache.Cache))
		lookAt(n, cache, "")
		n.Show(other)
		got, want := lookAt(n, cache, ""), lookAt(n, nil, "")
		if got.shown != want.shown || !strings.Contains(got.warnings, "no longer holds") {
			t.Errorf("%s: got %+v, want %+v and a warning", name, got, want)
		}
		wantEqual(t, name+": the next look's warnings", lookAt(n, cache, "").warnings, "")
	}
}

// Any store may hold the last message in its place, whatever lies before it.
func TestACheckpointIsTiedToTheBoardsStore(t *testing.T) {
	n := mixtest.NewThreshold(t)
	cache := &agent.Checkpoints{Cache: t.TempDir()}
	sign := func(counter uint64) *wire.Sealed {
		return n.Sign(wire.Draft{Slot: wire.Slot{Author: "north", Instance: protocols.Intake, Step: "rows", Counter: counter}, Basis: n.Manifest.ID()})
	}
	for _, counters := range [][]uint64{{1, 2, 3}, {2, 1, 3}} {
		b, signer := startBoard(n, t.TempDir()), n.Home("north").Signer()
		check(t, b.as("org", wire.Organiser, func(*agent.Agent) error { return nil })) // which creates the stream
		link := board.NewLink(n.Manifest, board.ClientOptions{URLs: []string{b.URL()}, Signer: signer})
		want := memboard.New()
		for _, counter := range counters {
			check(t, errors.Join(link.Append(t.Context(), sign(counter)), want.Client().Append(t.Context(), sign(counter))))
		}
		f := testkit.Must(agent.Follow(agent.Config{Manifest: n.Manifest, Checkpoints: cache}, link, ""))
		check(t, f.CatchUp(t.Context()))
		f.Checkpoint()
		testkit.Must(os.Stat(checkpointIn(n, cache.Cache, "all")))
		n.Show(want.Messages())
		wantEqual(t, "the head", f.Machine().Report().Head, n.Audit().Report().Head)
		check(t, errors.Join(link.Close(), b.Close()))
	}
}

func TestAnIdleServerSavesAndShowsNoBar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := mixtest.NewThreshold(t).Mix(mixtest.Ballots(3))
		wantVotes(n, 3)
		n.StopAll()
		config, unfinished := n.Config("ann"), ""
		config.Checkpoints = &agent.Checkpoints{}
		config.Progress = func(task string, done, total int) {
			if unfinished = task; done >= total {
				unfinished = ""
			}
		}
		messages := n.Board.Messages()
		server := testkit.Must(agent.Join(t.Context(), config, memboard.From(messages).Client(), wire.Server))
		defer func() { check(t, server.Leave()) }()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		wantError(t, server.Serve(ctx), context.DeadlineExceeded, "waiting for a query")
		wantEqual(t, "the task with a bar", unfinished, "")
		testkit.Must(os.Stat(checkpointIn(n, n.Dir("ann"), "server")))
	})
}

// slowLog takes a second for each message, and knows how many are left.
type slowLog struct {
	board.Source
	unread uint64
}

func (l *slowLog) Health() board.Health { return board.Health{Unread: l.unread} }

func (l *slowLog) Next(ctx context.Context) ([]byte, error) {
	time.Sleep(time.Second)
	l.unread -= min(l.unread, 1)
	return l.Source.Next(ctx)
}

func TestAFirstLookAtALongLogShowsABar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := mixtest.NewThreshold(t)
		n.Board.Inject([]byte("a"), []byte("b"), []byte("c"))
		var shown []string
		config := agent.Config{Manifest: n.Manifest, Progress: func(task string, done, total int) { shown = append(shown, fmt.Sprintf("%s %d/%d", task, done, total)) }}
		testkit.Must(agent.Audit(t.Context(), config, &slowLog{n.Board.Client(), 3}))
		wantEqual(t, "the bar", shown, []string{"reading the log 1/3", "reading the log 2/3", "reading the log 3/3"})
	})
}
