package board

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

func archiveOf(t *testing.T, messages ...[]byte) string {
	path := filepath.Join(t.TempDir(), "board.log")
	check(t, os.WriteFile(path, export(mixnet, messages...), 0o600))
	return path
}

func emptyStore(t *testing.T) ServerOptions {
	return ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0"}
}

func fill(t *testing.T, o ServerOptions, copies ...string) error {
	_, err := Fill(soon(t), mixnet, o, copies...)
	return err
}

func filesIn(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	check(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = string(must(os.ReadFile(path)))
		}
		return err
	}))
	return files
}

var wholePost, halfPost = post("ann", 1, 1<<20), post("bob", 2, 3<<19)

// awkwardLog has two posts interleaved, one of them half sent, a repeat, and
// junk that is empty or fills a whole message.
func awkwardLog() [][]byte {
	return [][]byte{
		wholePost.Message(0), halfPost.Message(0), {}, wholePost.Message(1), wholePost.Message(0),
		make([]byte, maxPayload), halfPost.Message(1), wholePost.Message(2), []byte("junk"),
	}
}

// wantFilled requires the log, and that its posts have kept their subjects.
func wantFilled(t *testing.T, urls ...string) {
	t.Helper()
	appendAll(t, dial(t, "ann", urls...), wholePost)
	appendAll(t, dial(t, "bob", urls...), halfPost)
	wantLog(t, dial(t, "court", urls...), append(awkwardLog(), halfPost.Messages()[2:]...))
}

func TestFill(t *testing.T) {
	t.Parallel()
	log, o := awkwardLog(), emptyStore(t)
	check(t, start(t, o).Close()) // as a supervisor would, on a new disk
	if n := must(Fill(soon(t), mixnet, o, archiveOf(t, log[:2]...), mirrorOf(t, log...), archiveOf(t))); n != len(log) {
		t.Errorf("filled in %d messages of %d", n, len(log))
	}
	s := start(t, o)
	wantFilled(t, s.URL())
	check(t, s.Close())

	before := filesIn(t, o.Store)
	wantError(t, fill(t, o, archiveOf(t, log...)), nil, "holds a log already")
	if !maps.Equal(filesIn(t, o.Store), before) {
		t.Error("a store with a log was touched")
	}

	o = emptyStore(t)
	check(t, fill(t, o, archiveOf(t)))
	wantLog(t, dial(t, "", start(t, o).URL()), nil)
}

func TestFillRefusesBadCopies(t *testing.T) {
	t.Parallel()
	o, sound := emptyStore(t), archiveOf(t, someMessages...)
	forked, cut, foreign := mirrorOf(t, someMessages[0], []byte("other")), archiveOf(t, someMessages[:1]...), archiveOf(t)
	check(t, os.Truncate(cut, must(os.Stat(cut)).Size()-1))
	check(t, os.WriteFile(foreign, export(otherMixnet), 0o600))
	wantError(t, fill(t, o, sound, forked), ErrDisagree, fmt.Sprintf("message 2 of %s is not that of %s", forked, sound))
	wantError(t, fill(t, o, sound, cut), ErrDamaged, cut)
	wantError(t, fill(t, o, sound, foreign), ErrDisagree, foreign+" is of another mixnet")
	wantError(t, fill(t, o, archiveOf(t, make([]byte, maxPayload+1))), ErrDamaged, "which no board stores")
	wantError(t, fill(t, o, sound, filepath.Join(o.Store, "none")), fs.ErrNotExist, "none")
	wantError(t, fill(t, o), nil, "no copy")
	if files := filesIn(t, o.Store); len(files) > 0 {
		t.Errorf("the store was written to: %q", slices.Collect(maps.Keys(files)))
	}
}

// fillPartly leaves a store as a kill would, with the first messages in it.
func fillPartly(t *testing.T, o ServerOptions, path string, messages [][]byte) {
	s, err := newServer(mixnet, o)
	check(t, err)
	check(t, writeWhole(filepath.Join(o.Store, fillingFile), nil))
	check(t, s.listen(soon(t)))
	conn := must(nats.Connect(s.address, s.hostLogin...))
	f := newFiller(conn, mixnet, false, must(findLongest(soon(t), mixnet, []string{path})), hclog.NewNullLogger())
	for i, message := range messages {
		batch := []placed{f.place(i+1, message)}
		check(t, f.persist(soon(t), func() error { return f.store(soon(t), batch) }))
	}

	// Whoever finds the node meanwhile can neither read nor write.
	book, logger := newLogbook()
	waiting, stop := context.WithCancel(soon(t))
	var dialling sync.WaitGroup
	dialling.Go(func() {
		_, err = Dial(waiting, mixnet, ClientOptions{URLs: []string{"nats://" + s.address}, Logger: logger})
	})
	book.await(t, "being filled")
	stop()
	dialling.Wait()
	wantError(t, err, ErrUnreachable, "")
	if ack, err := dialRaw(t, "booth", "nats://"+s.address).Request("post.booth.1", nil, firstContact/10); err == nil {
		t.Errorf("a party's message was answered: %s", ack.Data)
	}
	var info server.StreamInfo
	check(t, f.persist(soon(t), func() error { return f.call(soon(t), nativeAPI.info, nil, &info) }))
	if int(info.State.Msgs) != len(messages) {
		t.Errorf("the store has %d messages, want %d", info.State.Msgs, len(messages))
	}
	conn.Close()
	check(t, s.Close())
}

func TestInterruptedFillIsNeverServed(t *testing.T) {
	t.Parallel()
	log := awkwardLog()
	for name, first := range map[string][][]byte{"the same copy": log, "another copy": someMessages} {
		t.Run(name, func(t *testing.T) {
			o := emptyStore(t)
			fillPartly(t, o, archiveOf(t, first...), first[:3])
			_, err := Start(soon(t), mixnet, o)
			wantError(t, err, nil, "interrupted")
			check(t, fill(t, o, archiveOf(t, log...)))
			wantFilled(t, start(t, o).URL())
		})
	}
}

func TestFillOfTooSmallABoard(t *testing.T) {
	t.Parallel()
	o := emptyStore(t)
	o.MaxBytes = 1 << 20
	wantError(t, fill(t, o, archiveOf(t, awkwardLog()...)), nil, "no room for the copy")
	_, err := Start(soon(t), mixnet, o)
	wantError(t, err, nil, "interrupted")
}

// Two nodes fill at once, and the third is started as usual.
func TestFillACluster(t *testing.T) {
	if testing.Short() {
		t.Skip("a cluster takes seconds to elect its leaders")
	}
	t.Parallel()
	var routes []string
	for range clusterReplicas {
		l := listen(t)
		routes = append(routes, l.Addr().String())
		l.Close()
	}
	path, urls := archiveOf(t, awkwardLog()...), make([]string, len(routes))
	var nodes sync.WaitGroup
	for i, route := range routes {
		o := emptyStore(t)
		o.Cluster = &ClusterOptions{Node: strings.Repeat("n", i+1), Listen: route, Routes: routes}
		nodes.Go(func() {
			if i > 0 {
				if err := fill(t, o, path); err != nil {
					t.Error(err)
				}
			}
			urls[i] = start(t, o).URL()
		})
	}
	if nodes.Wait(); !t.Failed() {
		wantFilled(t, urls...)
	}
}

func TestFillFromAnArchiveOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	const path = "../internal/vector/testdata/v1/board.log"
	m, log, err := readArchive(must(os.ReadFile(path)))
	check(t, err)
	o := emptyStore(t)
	must(Fill(soon(t), m, o, path))
	s := must(Start(soon(t), m, o))
	defer s.Close()
	c := must(Dial(soon(t), m, ClientOptions{URLs: []string{s.URL()}}))
	defer c.Close()
	wantLog(t, c, log)
}
