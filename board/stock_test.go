package board

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"
)

// startStock runs Config's text from a file, as nats-server's own main does.
// The edits, in pairs of old and new text, stand for a careless or hostile host.
func startStock(t *testing.T, edits ...string) (url string) {
	t.Helper()
	text := must(Config(mixnet, ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0"}))
	file := filepath.Join(t.TempDir(), "board.conf")
	check(t, os.WriteFile(file, []byte(strings.NewReplacer(edits...).Replace(text)), 0o600))
	options := must(server.ProcessConfigFile(file))
	options.NoSigs = true
	s := must(server.NewServer(options))
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	if !s.ReadyForConnections(time.Minute) || !s.JetStreamConfig().SyncAlways {
		t.Fatal("the stock server is not ready, or does not sync")
	}
	return s.ClientURL()
}

func TestAStockServerNeedsNoFurtherCommand(t *testing.T) {
	t.Parallel()
	for _, creator := range []string{"org", "ann"} {
		url := startStock(t)
		book, logger := newLogbook()
		var early errgroup.Group
		var booth *Client
		early.Go(func() (err error) {
			booth, err = Dial(soon(t), mixnet, ClientOptions{URLs: []string{url}, Signer: signer("booth"), Logger: logger})
			return err
		})
		book.await(t, "the organiser or a server has yet to connect")
		c := dial(t, creator, url)
		check(t, early.Wait())
		wantLog(t, c, appendAll(t, booth, post("booth", 1, 1<<20)))
		booth.Close()
	}
}

func TestAnUnsafeStreamIsNotTrusted(t *testing.T) {
	t.Parallel()
	for setting, change := range map[string]func(*server.StreamConfig){
		"max_age":                 func(c *server.StreamConfig) { c.MaxAge = time.Hour },
		"discard_new_per_subject": func(c *server.StreamConfig) { c.DiscardNewPer = false },
		"persist_mode":            func(c *server.StreamConfig) { c.PersistMode = server.AsyncPersistMode },
		"deny_purge":              func(c *server.StreamConfig) { c.DenyPurge = false },
		"retention":               func(c *server.StreamConfig) { c.Retention = server.InterestPolicy },
		"allow_msg_ttl":           func(c *server.StreamConfig) { c.AllowMsgTTL = true },
	} {
		url, settings := startStock(t), streamSettings(mixnet, false)
		change(&settings)
		dialRaw(t, "bob", url).ask(t, importedAPI.create, nil, string(must(json.Marshal(settings))))
		_, err := Dial(soon(t), mixnet, ClientOptions{URLs: []string{url}, Signer: signer("ann")})
		wantError(t, err, nil, "not to be trusted: its "+setting)
	}
}

func TestAHostThatRemovesMessagesIsNoticed(t *testing.T) {
	t.Parallel()
	url := startStock(t, "jetstream { max_streams", "users: [{user: admin, password: admin}]\njetstream { max_streams")
	admin := rawClient{Conn: must(nats.Connect(url, nats.UserInfo("admin", "admin")))}
	defer admin.Close()
	ann := dial(t, "ann", url)
	want := appendAll(t, ann, post("ann", 1, 10), post("ann", 2, 10), post("ann", 3, 10))
	// These are in the middle of a pass, and will not ask again before they read.
	inBatches, fromLeader, singly, waiter := dial(t, "bob", url), dial(t, "court", url), dial(t, "", url), dial(t, "", url)
	wantLog(t, waiter, want)

	admin.ask(t, "$JS.API.STREAM.DELETE."+streamName, nil, "")
	wantError(t, ann.Refresh(soon(t)), ErrRewritten, "stream is gone")
	settings := streamSettings(mixnet, false)
	settings.DenyDelete = false
	admin.ask(t, nativeAPI.create, nil, string(must(json.Marshal(settings))))
	for i, message := range want {
		admin.store(t, fmt.Sprint("post.ann.", i), nil, string(message))
	}
	admin.ask(t, "$JS.API.STREAM.MSG.DELETE."+streamName, nil, `{"seq":2}`)
	for _, reader := range []*Client{inBatches, fromLeader, singly} {
		reader.passEnd = 3
		got, err := drain(soon(t), reader)
		wantError(t, err, ErrRewritten, "message 2 is missing")
		if len(got) != 1 {
			t.Errorf("read %d messages, and only one lies before the gap", len(got))
		}
	}
	admin.ask(t, "$JS.API.STREAM.UPDATE."+streamName, nil, string(must(json.Marshal(streamSettings(mixnet, false)))))
	wantError(t, waiter.Wait(soon(t)), ErrRewritten, "holds 2 of its 3 messages")
}
