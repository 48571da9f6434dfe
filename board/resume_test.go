package board

import (
	"errors"
	"fmt"
	"testing"
)

func TestAReaderResumesFromItsPlace(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	want := appendAll(t, dial(t, "ann", url), post("ann", 1, 10), post("ann", 2, 10), post("ann", 3, 10))
	first := dial(t, "bob", url)
	must(first.Next(soon(t)))
	must(first.Next(soon(t))) // the third has been read ahead
	place := first.Place()

	for _, party := range []string{"", "court", "bob"} {
		c := dial(t, party, url)
		for _, wrong := range []Place{{Sequence: 1, Digest: place.Digest}, {Sequence: 4, Digest: place.Digest}, {Sequence: 0, Digest: place.Digest}, {Sequence: 2}} {
			if must(c.Resume(soon(t), wrong)) || c.Place() != (Place{}) {
				t.Errorf("resumed at %v, which the log does not pass", wrong)
			}
		}
		if !must(c.Resume(soon(t), place)) || c.Place() != place || c.Health().Unread != 1 {
			t.Fatalf("resumed at %v, and not at %v", c.Place(), place)
		}
		wantLog(t, c, want[2:])
		must(c.Resume(soon(t), Place{}))
		wantLog(t, c, want)
	}
}

func TestAPassEndsThoughTheLogGrows(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	booth, stored := dialRaw(t, "booth", url), 0
	junk := func() { stored++; booth.store(t, fmt.Sprint("post.booth.", stored), nil, "x") }
	for _, party := range []string{"", "court", "bob"} {
		c := dial(t, party, url)
		for range 2 {
			junk() // acknowledged before the pass, and after the client last asked
			pass, end := UpToNow(soon(t)), stored
			for _, err := c.Next(pass); err == nil && stored < 1000; _, err = c.Next(pass) {
				junk()
				check(t, c.Refresh(soon(t)))
			}
			if got := c.Place().Sequence; got != uint64(end) {
				t.Fatalf("a pass that began at %d messages ended at %d", end, got)
			}
		}
	}
}

func TestAResumedLinkHoldsANewBoardToAllBeforeItsPlace(t *testing.T) {
	t.Parallel()
	for first, same := range map[uint64]bool{1: true, 9: false} {
		s := start(t, ServerOptions{})
		earlier, link := NewLink(mixnet, ClientOptions{URLs: []string{s.URL()}}), NewLink(mixnet, ClientOptions{URLs: []string{s.URL()}})
		defer link.Close()
		ann := dial(t, "ann", s.URL())
		wantLog(t, earlier, appendAll(t, ann, post("ann", 1, 10), post("ann", 2, 10)))
		place := earlier.Place()
		earlier.Close()
		if !must(link.Resume(soon(t), place)) || link.Place() != place {
			t.Fatal("it did not resume")
		}
		wantLog(t, link, appendAll(t, ann, post("ann", 3, 10)))

		s = replace(t, s, ServerOptions{})
		want := appendAll(t, dial(t, "ann", s.URL()), post("ann", first, 10), post("ann", 2, 10), post("ann", 3, 10), post("ann", 4, 10))
		if same {
			wantLog(t, link, want[3:])
			if at := link.Place(); at.Sequence != 4 || at.Digest != PlaceAfter(4, want[3]).Digest {
				t.Errorf("it is at %v", at)
			}
			must(link.StoredAt(soon(t), 4))
			continue
		}
		_, err := link.Next(soon(t))
		wantError(t, err, ErrRewritten, "its first 3 messages are not those")
		// With that time, a checkpoint of the old log would pass for the new one's.
		if stored, err := link.StoredAt(soon(t), 3); !errors.Is(err, ErrUnreachable) {
			t.Errorf("the other log dates its place at %v, with error %v", stored, err)
		}
	}
}

func TestAPlaceWithItsTimeNeedsNoMessage(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	appendAll(t, dial(t, "ann", url), post("ann", 1, 10), post("ann", 2, 10))
	c := dial(t, "", url)
	// The digest is wrong, so it holds only if the message is not looked at.
	place := Place{Sequence: 2, Stored: must(c.StoredAt(soon(t), 2)).UnixNano()}
	if !must(c.Resume(soon(t), place)) || c.Place() != place {
		t.Errorf("it is at %v, and not at %v", c.Place(), place)
	}
	if place.Stored++; must(c.Resume(soon(t), place)) {
		t.Error("it resumed at another time")
	}
}
