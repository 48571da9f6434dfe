package board

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// denied requires that the server refuses a message to subject as not permitted.
func (c rawClient) denied(t *testing.T, subject string) {
	t.Helper()
	check(t, c.PublishRequest(subject, nats.NewInbox(), []byte(`{"seq":1}`)))
	c.complains(t, nats.ErrPermissionViolation, subject)
}

func (c rawClient) complains(t *testing.T, target error, text string) {
	t.Helper()
	select {
	case err := <-c.complaints:
		wantError(t, err, target, text)
	case <-soon(t).Done():
		t.Fatalf("%s was not refused", text)
	}
}

func TestAPartyWritesOnlyUnderItsOwnName(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	for _, party := range []string{"", "booth", "org", "bob"} {
		dialRaw(t, party, url).denied(t, "post.ann.1")
		wantError(t, dial(t, party, url).Append(soon(t), post("ann", 1, 10)), ErrDenied, "a post by ann")
	}
	// A Client that skipped its own check would hear the server's refusal.
	bob := dial(t, "bob", url)
	bob.party = "ann"
	wantError(t, bob.Append(soon(t), post("ann", 1, 10)), ErrDenied, "post.ann.")
	wantLog(t, dial(t, "", url), nil)
}

func TestNobodyDeletesOrOverwrites(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	p := post("org", 1, 10)
	want := appendAll(t, dial(t, "org", url), p)
	for _, party := range []string{"", "booth", "org", "ann"} {
		raw := dialRaw(t, party, url)
		for _, verb := range []string{"STREAM.DELETE", "STREAM.PURGE", "STREAM.UPDATE", "STREAM.MSG.DELETE", "STREAM.RESTORE", "CONSUMER.CREATE"} {
			raw.denied(t, "$JS.API."+verb+"."+streamName)
		}
		if party == "" || party == "booth" {
			raw.denied(t, importedAPI.create)
		}
	}

	org := dialRaw(t, "org", url)
	refused := func(subject string, header nats.Header, body, text string) {
		t.Helper()
		if answer := org.ask(t, subject, header, body); !strings.Contains(answer, text) {
			t.Errorf("got %s, want %q", answer, text)
		}
	}
	refused(messageSubject(p, 0), nil, "other", "maximum messages per subject")
	refused(messageSubject(p, 0), nats.Header{server.JSMsgRollup: {"sub"}}, "other", "rollup not permitted")
	refused("post.org.2", nats.Header{server.JSMsgRollup: {"all"}}, "other", "rollup not permitted")
	refused("post.org.2", nats.Header{server.JSMessageTTL: {"1s"}}, "other", "TTL is disabled")
	forgetful := streamSettings(mixnet, false)
	forgetful.MaxAge = 1e9
	refused(importedAPI.create, nil, string(must(json.Marshal(forgetful))), "already in use")
	wantLog(t, dial(t, "", url), want)
}

func TestNobodyWritesThroughAReplySubject(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	ann := dial(t, "ann", url)
	want := appendAll(t, ann, post("ann", 1, 10))
	for _, party := range []string{"", "booth", "org"} {
		raw := dialRaw(t, party, url)
		for i, subject := range []string{importedAPI.read, importedAPI.get, importedAPI.info} {
			if party == "booth" && subject == importedAPI.read {
				continue // it has no such right
			}
			for _, victim := range []string{"ann", "booth"} {
				target := fmt.Sprintf("post.%s.%s%d", victim, party, i)
				check(t, raw.PublishMsg(&nats.Msg{Subject: subject, Reply: target, Data: []byte(`{"seq":1}`)}))
				raw.ask(t, subject, nil, `{"seq":1}`) // queues behind those
			}
		}
		if party != "" {
			// The server also answers to wherever a trace header points.
			check(t, raw.PublishMsg(&nats.Msg{Subject: importedAPI.info, Header: nats.Header{server.MsgTraceDest: {"post.ann.trace"}}}))
			raw.complains(t, nats.ErrPermissionViolation, "post.ann.trace")
			check(t, raw.PublishRequest("post."+party+".x", "post.ann.ack", []byte("x")))
			want = append(want, []byte("x"), raw.store(t, "post."+party+".y", nil, "y"))
		}
	}
	wantLog(t, ann, append(want, appendAll(t, ann, post("ann", 2, 10))...))
}

func TestNobodyListensToAnotherParty(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	booth := dialRaw(t, "booth", url)
	must(booth.SubscribeSync("post.>"))
	booth.complains(t, nats.ErrPermissionViolation, "post.>")
	inboxes := must(booth.SubscribeSync(inboxPrefix + "*"))
	check(t, booth.Flush())
	wantLog(t, dial(t, "", url), appendAll(t, dial(t, "ann", url), post("ann", 1, 10)))
	check(t, booth.Flush())
	if n, _, _ := inboxes.Pending(); n != 0 {
		t.Errorf("booth saw %d answers to others", n)
	}
}

// Anonymous readers share an account, so one can have the board answer into
// another's inbox as soon as it has seen that inbox used.
func TestAnAnonymousReaderCannotMisleadAnother(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	want := appendAll(t, dial(t, "ann", url), post("ann", 1, 4<<20))
	meddler := dialRaw(t, "", url)
	seen := map[string]bool{}
	sub := must(meddler.Subscribe(inboxPrefix+"*", func(m *nats.Msg) {
		if !seen[m.Subject] {
			seen[m.Subject] = true
			_ = meddler.PublishRequest(importedAPI.read, m.Subject, []byte(`{"seq":1,"batch":1,"no_hdr":true}`))
		}
	}))
	check(t, meddler.Flush())
	wantLog(t, dial(t, "", url), want)
	check(t, meddler.Flush())
	if must(sub.Delivered()) == 0 {
		t.Error("the meddler saw nothing, so nothing was tested")
	}
}

func TestPublishersHeadersMeanNothing(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	readers := []*Client{dial(t, "", url), dial(t, "bob", url), dial(t, "court", url)}
	ann, raw := dial(t, "ann", url), dialRaw(t, "booth", url)
	var want [][]byte
	for i, header := range []nats.Header{
		nil,
		{"Status": {"404"}},
		{"Status": {"503"}},
		{"Status": {"100"}, "Description": {"Idle Heartbeat"}},
		{"Status": {"204"}, "Description": {"EOB"}, server.JSLastSequence: {"99"}, server.JSNumPending: {"0"}},
		{server.JSSequence: {"1"}, server.JSSubject: {"post.ann.1"}, server.JSTimeStamp: {"2000-01-01T00:00:00Z"}},
	} {
		for _, body := range []string{"junk", "", ""} {
			want = append(want, raw.store(t, fmt.Sprint("post.booth.", len(want)), header, body))
		}
		want = append(want, appendAll(t, ann, post("ann", uint64(i), 10))...)
	}
	want = append(want, raw.store(t, "post.booth.last", nil, ""))
	for _, reader := range readers {
		check(t, reader.Wait(soon(t)))
		wantLog(t, reader, want)
	}
}

func TestMessageIDsCannotSuppressAPost(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	p, raw := post("ann", 1, 10), dialRaw(t, "booth", url)
	var want [][]byte
	for i, id := range []string{p.ID().String(), messageSubject(p, 0)} {
		want = append(want, raw.store(t, fmt.Sprint("post.booth.", i), nats.Header{server.JSMsgId: {id}}, "junk"))
	}
	ann := dial(t, "ann", url)
	wantLog(t, ann, slices.Concat(want, appendAll(t, ann, p)))
	var stored server.JSApiMsgGetResponse
	check(t, json.Unmarshal([]byte(raw.ask(t, importedAPI.get, nil, `{"seq":3}`)), &stored))
	if strings.Contains(string(stored.Message.Header), server.JSMsgId) {
		t.Error("the client sent a message id")
	}
}

func TestWrongLoginsFailAtOnce(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	impostor := must(wire.NewSigner("ann", [32]byte{1}))
	for _, s := range []*wire.Signer{signer("eve"), impostor} {
		_, err := Dial(soon(t), mixnet, ClientOptions{URLs: []string{url}, Signer: s})
		wantError(t, err, ErrDenied, "login of "+s.Identity().Name)
	}
	for _, party := range []string{"", "ann"} {
		_, err := Dial(soon(t), otherMixnet, ClientOptions{URLs: []string{url}, Signer: signer(party)})
		wantError(t, err, ErrDenied, "not the board of mixnet "+otherMixnet.Fingerprint())
	}
}

func TestTheHostsLoginWorksOnlyInProcess(t *testing.T) {
	t.Parallel()
	s := start(t, ServerOptions{})
	overTCP := append(slices.Clone(s.hostLogin), nats.InProcessServer(nil))
	_, err := nats.Connect(s.URL(), overTCP...)
	wantError(t, err, nats.ErrAuthorization, "")
}
