package board

import (
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
)

// limitFiles fails the node's writes beyond some size of file, as a full disk
// would. It needs no privilege, which a small file system does.
func (n *node) limitFiles(t *testing.T, size uint64) {
	var limit unix.Rlimit
	check(t, unix.Prlimit(n.process.Process.Pid, unix.RLIMIT_FSIZE, nil, &limit))
	limit.Cur = min(size, limit.Max)
	check(t, unix.Prlimit(n.process.Process.Pid, unix.RLIMIT_FSIZE, &limit, nil))
}

// ready returns why the node is not ready, or nothing.
func (n *node) ready() string {
	must(n.input.Write([]byte("\n")))
	return strings.TrimSpace(must(n.output.ReadString('\n')))
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := soon(t); !holds(); time.Sleep(20 * time.Millisecond) {
		if deadline.Err() != nil {
			t.Fatalf("it never came about that %s", what)
		}
	}
}

func TestAFullDiskIsAWaitForAServer(t *testing.T) {
	t.Parallel()
	n := &node{Manifest: mixnet.Encode(), Options: ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0"}}
	n.start(t)
	n.limitFiles(t, 1<<20)
	ann, booth, reader := dial(t, "ann", n.url), dial(t, "booth", n.url), dial(t, "", n.url)
	step := post("ann", 1, 2<<20)
	var server errgroup.Group
	server.Go(func() error { return ann.Append(soon(t), step) })
	eventually(t, "the server waits for room", func() bool { return ann.Health().Full })
	wantError(t, booth.Append(soon(t), post("booth", 1, 10)), ErrDenied, "it is full: its disk takes no more")
	if ready := n.ready(); !strings.Contains(ready, "cannot write to its store: file too large") {
		t.Errorf("the node's readiness is %q", ready)
	}
	wantLog(t, reader, step.Messages()[:2])

	n.limitFiles(t, unix.RLIM_INFINITY)
	check(t, server.Wait())
	wantLog(t, reader, append(step.Messages()[2:], appendAll(t, booth, post("booth", 1, 10))...))
	eventually(t, "the node is ready", func() bool { return n.ready() == "" })
}

func TestANodeWithAFullDiskSaysSoAndRejoins(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for elections")
	}
	t.Parallel()
	nodes, options := startCluster(t)
	options.Signer = signer("ann")
	ann := dialWith(t, options)
	full := leader(t, ann, nodes)
	full.limitFiles(t, 1<<20)
	want := appendAll(t, ann, post("ann", 1, 2<<20))
	eventually(t, "the node says that it is full", func() bool { return strings.Contains(full.ready(), "cannot write to its store") })

	full.limitFiles(t, unix.RLIM_INFINITY)
	eventually(t, "the node is ready", func() bool { return full.ready() == "" })
	for _, n := range nodes {
		if n != full {
			n.kill() // so that the next post needs the one that was full
			break
		}
	}
	wantLog(t, ann, append(want, appendAll(t, ann, post("ann", 2, 10))...))
}

func TestTheStoreIsNotCappedByTheSpaceAtTheStart(t *testing.T) {
	t.Parallel()
	o := ServerOptions{Store: t.TempDir(), MaxBytes: 1 << 60}
	s := start(t, o)
	check(t, s.Ready())
	if most := s.nats.JetStreamConfig().MaxStore; most < o.MaxBytes {
		t.Errorf("the store may hold %d bytes", most)
	}
}
