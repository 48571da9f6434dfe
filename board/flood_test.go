package board

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// The flooder sends to a subject that is taken, so it outruns the log on any disk.
func TestAFlooderIsTurnedAwayAndOthersPost(t *testing.T) {
	t.Parallel()
	book, logger := newLogbook()
	url := start(t, ServerOptions{Logger: logger}).URL()
	booth, ann := dialRaw(t, "booth", url), dial(t, "ann", url)
	want := [][]byte{booth.store(t, "post.booth.0", nil, "x")}
	flooding, stop := context.WithCancel(t.Context())
	var flood sync.WaitGroup
	defer flood.Wait()
	defer stop()
	flood.Go(func() {
		for ; flooding.Err() == nil; time.Sleep(20 * time.Millisecond) {
			for range 4 * maxIngestMessages {
				_ = booth.Publish("post.booth.0", nil) // the log shows whether they arrive
			}
		}
	})
	book.await(t, "turned away for a while: party=booth")
	for i := range uint64(2 * maxIngestMessages) {
		want = append(want, appendAll(t, ann, post("ann", i, 10))...)
	}
	wantLog(t, dial(t, "", url), want)
	if strings.Contains(book.String(), "party=ann") {
		t.Errorf("an honest party was taken for a flooder:\n%s", book)
	}
}

func TestASuspensionEndsAndLiftsNoQuota(t *testing.T) {
	t.Parallel()
	s := start(t, ServerOptions{})
	suspend := func(party string, period time.Duration) {
		check(t, s.refuser.suspend(postsBy(party), period, codeTooFast, "too fast"))
	}
	useUp := func(party string) { check(t, s.refuser.refuse(postsBy(party), codeOverQuota, "used up")) }
	suspend("bob", time.Hour)
	suspend("booth", 50*time.Millisecond)
	useUp("booth")
	useUp("court")
	suspend("court", 0)
	suspend("ann", 200*time.Millisecond)
	appendAll(t, dial(t, "ann", s.URL()), post("ann", 1, 10)) // it waits
	for party, want := range map[string]string{"bob": "too fast", "booth": "used up", "court": "used up"} {
		if got := dialRaw(t, party, s.URL()).ask(t, fmt.Sprint("post.", party, ".1"), nats.Header{}, ""); !strings.Contains(got, want) {
			t.Errorf("%s got %s, want %q", party, got, want)
		}
	}
}
