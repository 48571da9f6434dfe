package board

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/internal/testcert"
	"github.com/tracemix/tmix/wire"
)

const nodeVariable = "TMIX_TEST_BOARD_NODE"

// A node is a board in a process of its own, so that it can be killed.
type node struct {
	Manifest []byte
	Options  ServerOptions

	process *exec.Cmd
	url     string
	input   io.Writer // each line asks whether it is ready
	output  *bufio.Reader
}

func TestMain(m *testing.M) {
	var n node
	if json.Unmarshal([]byte(os.Getenv(nodeVariable)), &n) != nil {
		os.Exit(m.Run())
	}
	s := must(Start(context.Background(), must(wire.ParseManifest(n.Manifest)), n.Options))
	fmt.Println(s.URL())
	for questions := bufio.NewScanner(os.Stdin); questions.Scan(); { // ends if the test dies
		fmt.Println(cmp.Or(s.Ready(), errors.New("")))
	}
}

func (n *node) start(t *testing.T) {
	t.Helper()
	n.process = exec.Command(must(os.Executable()))
	n.process.Env = append(os.Environ(), nodeVariable+"="+string(must(json.Marshal(n))))
	n.process.Stderr = os.Stderr
	n.input, n.output = must(n.process.StdinPipe()), bufio.NewReader(must(n.process.StdoutPipe()))
	check(t, n.process.Start())
	t.Cleanup(n.kill)
	line, err := n.output.ReadString('\n')
	check(t, err)
	n.url = strings.TrimSpace(line)
	_, n.Options.Listen, _ = strings.Cut(n.url, "://")
}

func (n *node) kill() {
	_ = n.process.Process.Kill()
	_ = n.process.Wait()
}

// startCluster runs three nodes, with TLS for clients and between them.
func startCluster(t *testing.T) (nodes []*node, options ClientOptions) {
	certs, routeCerts := must(testcert.New(t.TempDir())), must(testcert.New(t.TempDir()))
	var routes []string
	var release []func() error
	for range clusterReplicas {
		l := listen(t)
		routes, release = append(routes, l.Addr().String()), append(release, l.Close)
	}
	for i, route := range routes {
		n := &node{Manifest: mixnet.Encode(), Options: ServerOptions{
			Store: t.TempDir(), Listen: "127.0.0.1:0", CertFile: certs.Cert, KeyFile: certs.Key, Quota: 2 * messageCharge,
			Cluster: &ClusterOptions{
				Node: fmt.Sprint("n", i), Listen: route, Routes: routes,
				CertFile: routeCerts.Cert, KeyFile: routeCerts.Key, CAFile: routeCerts.CA,
			},
		}}
		check(t, release[i]())
		n.start(t)
		nodes, options.URLs = append(nodes, n), append(options.URLs, n.url)
	}
	options.TLS = certs.Client()

	// A certificate that is good for clients does not let its holder join.
	stranger := routeCerts.Client()
	stranger.Certificates = []tls.Certificate{must(tls.LoadX509KeyPair(certs.Cert, certs.Key))}
	route := must(tls.Dial("tcp", routes[0], stranger))
	defer route.Close()
	_, err := route.Read(make([]byte, 1))
	wantError(t, err, nil, "certificate")
	return nodes, options
}

func leader(t *testing.T, c *Client, nodes []*node) *node {
	var info server.StreamInfo
	check(t, c.retry(soon(t), func(a *attempt) error { return a.call(c.api.info, struct{}{}, &info) }))
	if info.Config.Replicas != 3 || len(info.Cluster.Replicas) != 2 {
		t.Fatalf("the stream has %d replicas", info.Config.Replicas)
	}
	return nodes[slices.IndexFunc(nodes, func(n *node) bool { return strings.HasSuffix(info.Cluster.Leader, n.Options.Cluster.Node) })]
}

// follow reads count messages, waiting for them as a party does.
func follow(t *testing.T, src Source, count int) (messages [][]byte) {
	t.Helper()
	for ctx := soon(t); len(messages) < count; {
		message, err := src.Next(ctx)
		if err == io.EOF { //nolint:errorlint // as the contract gives it
			err = src.Wait(ctx)
		} else {
			messages = append(messages, message)
		}
		check(t, err)
	}
	return messages
}

// appendThroughCrash has crash strike while a long post is part stored, and
// requires that a reader who follows along gets the post once and in order.
func appendThroughCrash(t *testing.T, writer, reader *Client, p *wire.Sealed, crash func()) {
	t.Helper()
	var appending errgroup.Group
	appending.Go(func() error { return writer.Append(soon(t), p) })
	got := follow(t, reader, 2)
	t.Logf("crash with the writer at sequence %d", writer.known().acked)
	crash()
	got = append(got, follow(t, reader, p.Len()-2)...)
	check(t, appending.Wait())
	wantLog(t, &list{got, io.EOF}, p.Messages())
	wantLog(t, reader, nil)
}

func TestKillingTheBoardLosesNothing(t *testing.T) {
	t.Parallel()
	n := &node{Manifest: mixnet.Encode(), Options: ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0"}}
	n.start(t)
	ann, reader := dial(t, "ann", n.url), dial(t, "", n.url)
	appendThroughCrash(t, ann, reader, post("ann", 1, 8<<20), func() { n.kill(); n.start(t) })
}

func TestKillingTheLeaderLosesNothing(t *testing.T) {
	t.Parallel()
	nodes, options := startCluster(t)
	as := func(party string, urls ...string) *Client {
		return dialWith(t, ClientOptions{URLs: append(urls, options.URLs...), Signer: signer(party), TLS: options.TLS})
	}
	victim := leader(t, as(""), nodes)
	ann, bob := as("ann", victim.url), as("bob")

	// Replicas lag, and a read after a write must see it all the same.
	var want [][]byte
	readers := []*Client{as("", nodes[1].url), as("court", nodes[2].url), bob}
	for i := range uint64(20) {
		posted := appendAll(t, ann, post("ann", i, 10))
		for _, reader := range readers {
			wantLog(t, reader, posted)
		}
		want = append(want, posted...)
	}

	// The quota holds in a cluster, once the node has counted.
	for i, booth := uint64(0), as("booth"); ; i++ {
		p := post("booth", i, 10)
		if err := booth.Append(soon(t), p); err != nil || i == 1000 {
			wantError(t, err, ErrDenied, "quota")
			break
		}
		wantLog(t, bob, p.Messages())
		want = append(want, p.Messages()...)
	}

	p := post("ann", 99, 8<<20)
	appendThroughCrash(t, ann, bob, p, victim.kill)
	appendAll(t, as("ann"), p)
	victim.start(t)
	rejoined := dialWith(t, ClientOptions{URLs: []string{victim.url}, TLS: options.TLS})
	wantLog(t, rejoined, append(want, p.Messages()...))
}
