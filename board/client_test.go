package board

import (
	"context"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/tracemix/tmix/wire"
)

func TestEveryoneReadsWhatWasAppended(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	ann, reader := dial(t, "ann", url), dial(t, "", url)
	wantLog(t, reader, nil)
	want := appendAll(t, ann, post("ann", 1, 0), post("ann", 2, readAhead+1<<20), post("ann", 3, 100))
	for _, c := range []*Client{ann, reader, dial(t, "court", url)} {
		first, err := c.Next(soon(t))
		check(t, err)
		if held := len(slices.Concat(append(c.ahead, first)...)); held > readAhead+wire.MaxMessage {
			t.Errorf("read %d bytes ahead", held)
		}
		wantLog(t, c, want[1:])
	}
	if ann.singlyTo != 0 {
		t.Error("a server fell back from batches on a sound log")
	}
	wantLog(t, reader, appendAll(t, ann, post("ann", 4, 10)))
}

func TestAppendStoresEachMessageOnce(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	p := post("ann", 1, 2<<20)
	// An earlier process died between two chunks.
	raw := dialRaw(t, "ann", url)
	for i := range 2 {
		raw.store(t, messageSubject(p, i), nil, string(p.Message(i)))
	}
	var rivals errgroup.Group
	ann := dial(t, "ann", url)
	for _, c := range []*Client{ann, ann, dial(t, "ann", url)} {
		rivals.Go(func() error { return c.Append(soon(t), p) })
	}
	check(t, rivals.Wait())
	wantLog(t, ann, appendAll(t, ann, p))
}

func TestAppendRefusesASubjectWithOtherBytes(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	p := post("ann", 1, 10)
	dialRaw(t, "ann", url).store(t, messageSubject(p, 0), nil, "junk")
	wantError(t, dial(t, "ann", url).Append(soon(t), p), ErrDenied, "holds other bytes")
}

func TestWaitWakesOnANotice(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	ann, reader := dial(t, "ann", url), dial(t, "", url)
	check(t, reader.conn.askForNotice())
	check(t, reader.conn.Flush())
	want := appendAll(t, ann, post("ann", 1, 10))
	select {
	case <-reader.conn.noticed:
	case <-soon(t).Done():
		t.Fatal("no notice came, so Wait would depend on its poll")
	}
	check(t, reader.Wait(soon(t))) // even with the notice gone
	wantLog(t, reader, want)

	for i := range uint64(20) {
		var waiter errgroup.Group
		waiter.Go(func() error { return reader.Wait(soon(t)) })
		want := appendAll(t, ann, post("ann", 2+i, 10))
		check(t, waiter.Wait())
		wantLog(t, reader, want)
	}
}

func TestWaitEndsWithItsContextOrClose(t *testing.T) {
	t.Parallel()
	c := dial(t, "", start(t, ServerOptions{}).URL())
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if err := c.Wait(ctx); err != context.Canceled { //nolint:errorlint // a board that is up is not unreachable
		t.Errorf("got %v", err)
	}
	go c.Close()
	wantError(t, c.Wait(soon(t)), net.ErrClosed, "closed")
}

func TestDialWaitsForTheBoard(t *testing.T) {
	t.Parallel()
	down := listen(t)
	address := down.Addr().String()
	options := ClientOptions{URLs: []string{"nats://" + address}}
	hangUp := func(times int) {
		for range times {
			must(down.Accept()).Close()
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	go func() { hangUp(2); cancel() }()
	_, err := Dial(ctx, mixnet, options)
	wantError(t, err, ErrUnreachable, address)
	wantError(t, err, context.Canceled, "")

	book, logger := newLogbook()
	options.Logger = logger
	var dialer errgroup.Group
	dialer.Go(func() error {
		c, err := Dial(soon(t), mixnet, options)
		if err == nil {
			c.Close()
		}
		return err
	})
	hangUp(4)
	down.Close()
	start(t, ServerOptions{Listen: address})
	check(t, dialer.Wait())
	if log := book.String(); strings.Count(log, "waiting for the board") != 1 || !strings.Contains(log, address) {
		t.Errorf("the log should say once whom it waits for:\n%s", log)
	}
}

func TestDialRefusesBadAddresses(t *testing.T) {
	for text, urls := range map[string][]string{
		"is missing": nil, "not nats://": {"board"}, "nats://HOST:PORT": {"nats://"}, "no user": {"nats://a:b@"},
	} {
		wantError(t, checkURLs(urls), nil, text)
	}
}

func TestClientsOutliveARestart(t *testing.T) {
	t.Parallel()
	o := ServerOptions{Store: t.TempDir()}
	s := start(t, o)
	book, logger := newLogbook()
	ann, reader := dialWith(t, ClientOptions{URLs: []string{s.URL()}, Signer: signer("ann"), Logger: logger}), dial(t, "", s.URL())
	before := appendAll(t, ann, post("ann", 1, 10))
	wantLog(t, reader, before)

	check(t, s.Close())
	p := post("ann", 2, 1<<20)
	var calls errgroup.Group
	calls.Go(func() error { return ann.Append(soon(t), p) })
	calls.Go(func() error { return reader.Wait(soon(t)) })
	book.await(t, "waiting for the board")
	replace(t, s, o)
	check(t, calls.Wait())
	wantLog(t, reader, p.Messages())
	wantLog(t, ann, slices.Concat(before, p.Messages()))
}

func TestARestoredStoreIsNoticed(t *testing.T) {
	t.Parallel()
	// The clients saw posts 1, 2 and 3. The backup has post 1, and then gets these.
	for _, tc := range []struct {
		refill []uint64
		text   string
	}{
		{nil, "ends at message 1, and had 3"},
		{[]uint64{4, 3}, "message 3 is not the one"},
		{[]uint64{4, 3, 5}, "message 3 is not the one"},
	} {
		t.Run(fmt.Sprint(tc.refill), func(t *testing.T) {
			t.Parallel()
			live, backup := ServerOptions{Store: t.TempDir()}, ServerOptions{Store: t.TempDir()}
			s := start(t, live)
			writer, reader, waiter := dial(t, "ann", s.URL()), dial(t, "bob", s.URL()), dial(t, "", s.URL())
			want := appendAll(t, writer, post("ann", 1, 10))
			check(t, s.Close())
			check(t, os.CopyFS(backup.Store, os.DirFS(live.Store)))
			s = replace(t, s, live)
			want = append(want, appendAll(t, writer, post("ann", 2, 10), post("ann", 3, 10))...)
			wantLog(t, reader, want)
			wantLog(t, waiter, want)

			aside := start(t, backup)
			for _, counter := range tc.refill {
				appendAll(t, dial(t, "ann", aside.URL()), post("ann", counter, 10))
			}
			check(t, aside.Close())
			s = replace(t, s, backup)

			_, err := reader.Next(soon(t))
			wantError(t, err, ErrRewritten, tc.text)
			wantError(t, waiter.Wait(soon(t)), ErrRewritten, tc.text)
			wantError(t, writer.Append(soon(t), post("ann", 9, 10)), ErrRewritten, tc.text)
			if got := must(drain(soon(t), dial(t, "", s.URL()))); len(got) != 1+len(tc.refill) {
				t.Errorf("the restored board has %d messages: the writer posted to it", len(got))
			}

			replace(t, s, live)
			_, err = reader.Next(soon(t))
			wantError(t, err, ErrRewritten, tc.text) // for good
		})
	}
}

func BenchmarkAppend(b *testing.B) {
	ann := dial(b, "ann", start(b, ServerOptions{}).URL())
	const size = 32 << 20
	b.SetBytes(size)
	for i := uint64(0); b.Loop(); i++ {
		b.StopTimer()
		p := post("ann", i, size)
		b.StartTimer()
		check(b, ann.Append(b.Context(), p))
	}
}

func BenchmarkRead(b *testing.B) {
	url := start(b, ServerOptions{}).URL()
	const size = 32 << 20
	want := appendAll(b, dial(b, "ann", url), post("ann", 1, size))
	for name, party := range map[string]string{"server": "bob", "querier": "court", "anonymous": ""} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(size)
			for b.Loop() {
				c := dial(b, party, url)
				wantLog(b, c, want)
				c.Close()
			}
		})
	}
}

// BenchmarkWake times a small post from Append to a waiting reader's Next.
func BenchmarkWake(b *testing.B) {
	url := start(b, ServerOptions{}).URL()
	ann, bob := dial(b, "ann", url), dial(b, "bob", url)
	for i := uint64(0); b.Loop(); i++ {
		var writer errgroup.Group
		writer.Go(func() error { return ann.Append(b.Context(), post("ann", i, 10)) })
		check(b, bob.Wait(b.Context()))
		must(bob.Next(b.Context()))
		check(b, writer.Wait())
	}
}
