package board

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

// overSlowLinks posts a body, and has each kind of reader read one, all at once
// and each on a line of its own. Nothing may be sent twice. It returns the time that each took.
func overSlowLinks(t testing.TB, size, speedUp int) map[string]time.Duration {
	reading, writing := start(t, ServerOptions{}).URL(), start(t, ServerOptions{}).URL()
	p := post("ann", 1, size)
	want := appendAll(t, dial(t, "ann", reading), post("ann", 2, 10), post("ann", 3, 10), p)
	var mu sync.Mutex
	var all errgroup.Group
	took := map[string]time.Duration{}
	for name, party := range map[string]string{"posting": "ann", "server": "bob", "querier": "court", "anonymous": ""} {
		url, most := reading, int64(size+size/20)
		switch name {
		case "posting":
			url = writing
		case "querier":
			most += most / 3 // the leader answers in base64
		}
		line := newThrottle(t, url, speedUp*256_000/8, 300*time.Millisecond/time.Duration(speedUp))
		c := line.client(t, party, maxSilence/time.Duration(speedUp))
		all.Go(func() (err error) {
			began, got := time.Now(), want
			if name == "posting" {
				err = c.Append(t.Context(), p)
			} else {
				got, err = drain(t.Context(), c)
			}
			if carried := line.carried.Load(); err != nil || !slices.EqualFunc(got, want, bytes.Equal) || carried > most || line.connections.Load() != 1 {
				return fmt.Errorf("%s: %d messages in %d bytes and %d connections, and the error is %w", name, len(got), carried, line.connections.Load(), err)
			}
			mu.Lock()
			defer mu.Unlock()
			took[name] = time.Since(began)
			return nil
		})
	}
	check(t, all.Wait())
	return took
}

// The link, and the silence that ends a connection, are scaled by five. Data
// stays queued for longer than that silence.
func TestASlowLinkCarriesEverythingOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for the link")
	}
	t.Parallel()
	overSlowLinks(t, 2<<20, 5)
}

// BenchmarkSlowLink gives the share of 256 kbit/s, at 300 ms, that is put to use.
func BenchmarkSlowLink(b *testing.B) {
	const size = 8 << 20
	for b.Loop() {
		for name, took := range overSlowLinks(b, size, 1) {
			b.ReportMetric(size*8/took.Seconds()/1000, name+"-kbit/s")
		}
	}
}

func TestASilentConnectionIsReplaced(t *testing.T) {
	t.Parallel()
	line := newThrottle(t, start(t, ServerOptions{}).URL(), 1<<30, 0)
	ann := line.client(t, "ann", 2*time.Second)
	want := appendAll(t, ann, post("ann", 1, 10))
	line.deadUpTo.Store(line.connections.Load())
	wantLog(t, ann, append(want, appendAll(t, ann, post("ann", 2, 10))...))
}

// A notice carries its publisher's headers, and would otherwise go to everyone.
func TestJunkCostsAReaderOneNotice(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	line, booth := newThrottle(t, url, 1<<30, 0), dialRaw(t, "booth", url)
	bob := line.client(t, "bob", maxSilence)
	check(t, bob.Refresh(soon(t)))
	check(t, bob.conn.askForNotice())
	check(t, bob.conn.Flush())
	const padding = 20 << 10
	var want [][]byte
	for i := range 20 {
		want = append(want, booth.store(t, fmt.Sprint("post.booth.", i), map[string][]string{"Padding": {strings.Repeat("x", padding)}}, "x"))
		if i == 0 {
			<-bob.conn.noticed
			check(t, bob.conn.Flush())
		}
	}
	wantLog(t, bob, want)
	if carried := line.carried.Load(); carried > 2*padding {
		t.Errorf("the reader's line carried %d bytes", carried)
	}
}

// Empty messages end batches, so every reader asks for these one by one. The
// long post after them may then overflow what the board holds for a reader.
func TestALongRunOfJunkIsReadManyAtATime(t *testing.T) {
	if testing.Short() {
		t.Skip("it syncs 600 messages, and reads 60 MiB")
	}
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	booth := dialRaw(t, "booth", url)
	var want [][]byte
	for i := range 600 {
		want = append(want, booth.store(t, fmt.Sprint("post.booth.", i), nil, ""))
	}
	want = append(want, appendAll(t, dial(t, "ann", url), post("ann", 1, 20<<20))...)
	for _, party := range []string{"", "court", "bob"} {
		c, most := dial(t, party, url), 0
		for range 600 {
			must(c.Next(soon(t)))
			most = max(most, len(c.ahead))
		}
		if most < 2*safeSingly {
			t.Errorf("%q never read more than %d ahead", party, most)
		}
		wantLog(t, c, want[600:])
	}
}

func TestAWindowFollowsTheLink(t *testing.T) {
	for _, tc := range []struct {
		filled bool
		took   time.Duration
		want   window
	}{
		{true, 0, 1600}, {true, roundTime / 2, 200}, {true, 4 * roundTime, 25},
		{false, 4 * roundTime, 25}, {false, time.Millisecond, 100},
	} {
		w := window(100)
		if w.adjust(100, tc.filled, tc.took); w != tc.want {
			t.Errorf("%+v gave %d", tc, w)
		}
	}
}

func TestAnInterruptedPostSendsOnlyWhatIsMissing(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	p, raw := post("ann", 1, 3<<20), dialRaw(t, "ann", url)
	for i := range p.Len() - 2 {
		raw.store(t, messageSubject(p, i), nil, string(p.Message(i)))
	}
	line := newThrottle(t, url, 1<<30, 0)
	want := appendAll(t, line.client(t, "ann", maxSilence), p)
	wantLog(t, dial(t, "bob", url), want)
	if carried := line.carried.Load(); carried > 1<<20+100<<10 {
		t.Errorf("the line carried %d bytes, and 1 MiB was missing", carried)
	}
}
