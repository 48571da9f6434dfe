package board

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/testcert"
	"github.com/tracemix/tmix/wire"
)

func TestAStoreBelongsToOneBoard(t *testing.T) {
	t.Parallel()
	o := ServerOptions{Store: filepath.Join(t.TempDir(), "new $HOME {é} #'"), Listen: "127.0.0.1:0"}
	s := start(t, o)
	if got := s.nats.JetStreamConfig(); !got.SyncAlways || filepath.Dir(got.StoreDir) != o.Store {
		t.Errorf("the store is set up as %+v", got)
	}
	_, err := Start(soon(t), mixnet, o)
	wantError(t, err, nil, "in use by another board")
	check(t, s.Close())
	_, err = Start(soon(t), otherMixnet, o)
	wantError(t, err, nil, "belongs to another mixnet, "+mixnet.Fingerprint())

	label := filepath.Join(o.Store, "mixnet")
	check(t, os.WriteFile(label, []byte("tmix store 2\n"), 0o600))
	if _, err = Start(soon(t), mixnet, o); !errors.As(err, new(*wire.VersionError)) {
		t.Errorf("a store of version 2 gave %v", err)
	}
	check(t, os.WriteFile(label, nil, 0o600))
	_, err = Start(soon(t), mixnet, o)
	wantError(t, err, nil, "is damaged")

	// Without a label, as from a stock server, the stream itself tells.
	check(t, os.Remove(label))
	_, err = Start(soon(t), otherMixnet, o)
	wantError(t, err, nil, "another mixnet")
	start(t, o)
}

func TestStartReportsWhatStopsIt(t *testing.T) {
	t.Parallel()
	o := ServerOptions{Store: t.TempDir(), Listen: listen(t).Addr().String()}
	_, err := Start(soon(t), mixnet, o)
	wantError(t, err, nil, "error listening on port")
	o.CertFile, o.KeyFile = filepath.Join(o.Store, "absent.pem"), filepath.Join(o.Store, "absent.key")
	_, err = Start(soon(t), mixnet, o)
	wantError(t, err, nil, "absent.pem")
	start(t, ServerOptions{Store: o.Store}) // the store was released
}

// These go through Config, which Start runs first, so that nothing listens.
func TestOptionsAreChecked(t *testing.T) {
	for _, tc := range []struct {
		text   string // empty if the options are sound
		change func(*ServerOptions)
	}{
		{"", func(*ServerOptions) {}},
		{"", func(o *ServerOptions) { o.Listen = "[::1]:0" }},
		{"beyond loopback", func(o *ServerOptions) { o.Listen = ":4222" }},
		{"beyond loopback", func(o *ServerOptions) { o.Listen = "board.example:4222" }},
		{"", func(o *ServerOptions) { o.Listen, o.AllowPlaintext = ":4222", true }},
		{"", func(o *ServerOptions) { o.Listen, o.CertFile, o.KeyFile = ":4222", "c", "k" }},
		{"beyond loopback", func(o *ServerOptions) { o.Cluster.Listen, o.CertFile, o.KeyFile = ":6222", "c", "k" }},
		{"beyond loopback", func(o *ServerOptions) { o.Cluster.Routes[0] = "b.example:6222" }},
		{"HOST:PORT", func(o *ServerOptions) { o.Listen = "localhost" }},
		{"HOST:PORT", func(o *ServerOptions) { o.Listen = "localhost:65536" }},
		{"folder", func(o *ServerOptions) { o.Store = "" }},
		{"limit in bytes", func(o *ServerOptions) { o.MaxBytes = -1 }},
		{"certificate and its key", func(o *ServerOptions) { o.CertFile = "c" }},
		{"and a ca", func(o *ServerOptions) { o.Cluster.CertFile, o.Cluster.KeyFile = "c", "k" }},
		{"node name", func(o *ServerOptions) { o.Cluster.Node = "a b" }},
		{"two others", func(o *ServerOptions) { o.Cluster.Routes = nil }},
		{"fixed port", func(o *ServerOptions) { o.Cluster.Listen = "localhost:0" }},
	} {
		o := ServerOptions{Store: "store", Listen: "localhost:4222", Cluster: &ClusterOptions{
			Node: "a", Listen: "127.0.0.1:6222", Routes: []string{"127.0.0.1:6223", "127.0.0.1:6224"},
		}}
		tc.change(&o)
		if _, err := Config(mixnet, o); tc.text == "" {
			check(t, err)
		} else {
			wantError(t, err, nil, tc.text)
		}
	}
}

func TestTLS(t *testing.T) {
	t.Parallel()
	certs, strangers := must(testcert.New(t.TempDir())), must(testcert.New(t.TempDir()))
	url := start(t, ServerOptions{CertFile: certs.Cert, KeyFile: certs.Key}).URL()
	ann := dialWith(t, ClientOptions{URLs: []string{url}, Signer: signer("ann"), TLS: certs.Client()})
	wantLog(t, dialWith(t, ClientOptions{URLs: []string{url}, TLS: certs.Client()}), appendAll(t, ann, post("ann", 1, 1<<20)))

	plain := start(t, ServerOptions{}).URL()
	wrongName := certs.Client()
	wrongName.ServerName = "board.example"
	for _, o := range []ClientOptions{
		{URLs: []string{url}},
		{URLs: []string{url}, TLS: strangers.Client()},
		{URLs: []string{url}, TLS: wrongName},
		{URLs: []string{plain}, TLS: certs.Client()},
		{URLs: []string{strings.Replace(plain, "nats", "tls", 1)}},
	} {
		_, err := Dial(soon(t), mixnet, o)
		wantError(t, err, nil, "tls with the board at "+o.URLs[0]+" failed")
	}
}
