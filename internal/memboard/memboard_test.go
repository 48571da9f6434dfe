package memboard

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

func longPost() *wire.Sealed {
	ann, bob := testkit.Must(wire.NewSigner("ann", [32]byte{1})), testkit.Must(wire.NewSigner("bob", [32]byte{2}))
	both := []wire.Identity{ann.Identity(), bob.Identity()}
	m := testkit.Must(wire.NewManifest(wire.Terms{
		Organiser: both[0], Servers: both, Submitters: both, Queriers: both,
		Modulus: bytes.Repeat([]byte{0xff}, 256), Record: []string{"vote"}, RecordBytes: 8, MinRows: 2, MaxRows: 100,
		Policy: wire.Policy{MinCrowd: 2, MinCrowdAsked: 2},
	}, ann))
	// The chunks have equal contents, and must not be taken for repeats.
	return testkit.Must(ann.Seal(m, wire.Draft{Slot: wire.Slot{Author: "ann", Instance: "mix", Step: "shuffle"}, Body: make([]byte, 2<<20)}))
}

func TestAppendStoresWhatIsMissing(t *testing.T) {
	post := longPost()
	b := From(post.Messages()[:2])
	for range 2 {
		if err := b.Client().Append(t.Context(), post); err != nil {
			t.Fatal(err)
		}
	}
	b.Inject(post.Message(0))
	if want := append(post.Messages(), post.Message(0)); !slices.EqualFunc(b.Messages(), want, bytes.Equal) {
		t.Errorf("the board has %d messages, want %d", len(b.Messages()), len(want))
	}
}

func TestEachClientFollowsTheLog(t *testing.T) {
	b := New()
	go b.Inject([]byte("junk"))
	for range 2 {
		c := b.Client()
		if err := c.Wait(t.Context()); err != nil {
			t.Fatal(err)
		}
		if got := testkit.Must(c.Next(t.Context())); string(got) != "junk" {
			t.Errorf("read %q", got)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := c.Next(ctx); !errors.Is(err, io.EOF) {
			t.Errorf("at the end got %v", err)
		}
		go cancel()
		if err := c.Wait(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("waiting for nothing gave %v", err)
		}
	}
}
