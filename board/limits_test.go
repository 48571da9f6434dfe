package board

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"
)

func TestConnectionsAreLimitedForEachAccount(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	for party, limit := range map[string]int{"": readerConnections, "booth": partyConnections} {
		for range limit {
			dialRaw(t, party, url)
		}
		_, err := tryRaw(party, url)
		wantError(t, err, nil, "maximum account active connections")
	}
	wantLog(t, dial(t, "court", url), appendAll(t, dial(t, "ann", url), post("ann", 1, 10)))
}

func TestSubscriptionsAndSizesAreLimited(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	for party, limit := range map[string]int{"": readerPayload, "booth": maxPayload} {
		raw := dialRaw(t, party, url)
		for range maxSubscriptions + 1 {
			must(raw.SubscribeSync(nats.NewInbox()))
		}
		raw.complains(t, nats.ErrMaxSubscriptionsExceeded, "")
		wantError(t, raw.Publish(importedAPI.read, make([]byte, limit+1)), nats.ErrMaxPayload, "")
	}
	largest := dialRaw(t, "booth", url).store(t, "post.booth.1", nil, strings.Repeat("x", maxPayload))
	wantLog(t, dial(t, "", url), [][]byte{largest})
	wantLog(t, dial(t, "ann", url), [][]byte{largest})
}

// The server loads as much of the log as a batch's max_bytes asks for.
func TestOnlyTrusteesCanAskForAHugeBatch(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	dialRaw(t, "booth", url).denied(t, importedAPI.read)
	dialRaw(t, "court", url).denied(t, importedAPI.read)
	reader := dialRaw(t, "", url)
	check(t, reader.Flush()) // the limit is announced after the login
	for _, shortest := range []string{`{"seq":1,"batch":9,"max_bytes":%d}`, `{"multi_last":[">"],"max_bytes":%d}`} {
		wantError(t, reader.Publish(importedAPI.read, fmt.Appendf(nil, shortest, maxPending)), nats.ErrMaxPayload, "")
	}
}

func TestAFullBoardSaysSoAndLosesNothing(t *testing.T) {
	t.Parallel()
	o := ServerOptions{Store: t.TempDir(), MaxBytes: 100 << 10}
	s := start(t, o)
	booth := dial(t, "booth", s.URL())
	want := appendAll(t, booth, post("booth", 1, 60<<10))
	wantError(t, booth.Append(soon(t), post("booth", 2, 60<<10)), ErrDenied, "it is full")

	book, logger := newLogbook()
	ann, step := dialWith(t, ClientOptions{URLs: []string{s.URL()}, Signer: signer("ann"), Logger: logger}), post("ann", 1, 60<<10)
	var server errgroup.Group
	server.Go(func() error { return ann.Append(soon(t), step) })
	book.await(t, "it is full")
	check(t, ann.Refresh(soon(t)))
	if got := ann.Health(); got != (Health{Reachable: true, Full: true, Unread: 1}) || strings.Contains(book.String(), "reached") {
		t.Errorf("a server that waits for room has %+v, and logged:\n%s", got, book)
	}
	o.MaxBytes *= 2
	replace(t, s, o)
	check(t, server.Wait())
	wantLog(t, ann, append(want, step.Messages()...))
	if got := ann.Health(); got != (Health{Reachable: true}) {
		t.Errorf("once there is room, it has %+v", got)
	}
}

func TestAQuotaStopsOnlyItsParty(t *testing.T) {
	t.Parallel()
	o := ServerOptions{Store: t.TempDir(), Quota: 4 * messageCharge}
	book, logger := newLogbook()
	o.Logger = logger
	s := start(t, o)
	booth, first := dial(t, "booth", s.URL()), post("booth", 1, messageCharge)
	want := appendAll(t, booth, first)
	for i := range 2 { // even empty messages count
		want = append(want, dialRaw(t, "booth", s.URL()).store(t, fmt.Sprint("post.booth.", i), nil, ""))
	}
	for round := range uint64(2) {
		book.await(t, "party=booth")
		wantError(t, booth.Append(soon(t), post("booth", 2, 10)), ErrDenied, "quota of 262144 bytes")
		appendAll(t, booth, first) // stored already, so not refused
		want = append(want, appendAll(t, dial(t, "court", s.URL()), post("court", round, 10))...)
		want = append(want, appendAll(t, dial(t, "ann", s.URL()), post("ann", round, 1<<20))...)
		wantLog(t, dial(t, "", s.URL()), want)
		book, o.Logger = newLogbook()
		s = replace(t, s, o)
	}
	_, err := Config(mixnet, o)
	wantError(t, err, nil, "cannot enforce a quota")
}
