package board

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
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
	ann := dial(t, "ann", start(t, ServerOptions{MaxBytes: 100 << 10}).URL())
	want := appendAll(t, ann, post("ann", 1, 60<<10))
	wantError(t, ann.Append(soon(t), post("ann", 2, 60<<10)), ErrDenied, "it is full")
	wantLog(t, ann, want)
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
