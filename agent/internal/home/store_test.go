package home

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

// wantPosts checks which posts of the series are journalled, and which unsettled.
func wantPosts(t *testing.T, s *Store, journalled, unsettled []int) {
	t.Helper()
	var intents []Intent
	var drafts []wire.Draft
	for _, n := range journalled {
		intent, draft := post(n)
		intents = append(intents, intent)
		if slices.Contains(unsettled, n) {
			drafts = append(drafts, draft)
		}
		if got, ok := s.Intent(intent.Slot); !ok || got != intent {
			t.Errorf("slot %d has intent %v", n, got)
		}
	}
	if got := s.Intents(); !slices.Equal(got, intents) {
		t.Errorf("the journal has %v, want posts %v", got, journalled)
	}
	if got, err := s.Outbox(); err != nil || !reflect.DeepEqual(got, drafts) {
		t.Errorf("the outbox has %v (%v), want posts %v", got, err, unsettled)
	}
}

func TestStoreRemembers(t *testing.T) {
	h := newHome(t)
	s := lock(t, h)
	seed, far, passed := s.Seed(), Mark{9, wire.Hash{9}}, wire.Hash{5}
	for _, n := range []int{3, 1, 2} {
		check(t, s.Commit(post(n)))
	}
	if third, _ := post(3); s.Furthest() != third.Read {
		t.Errorf("the furthest mark is %v", s.Furthest())
	}
	check(t, s.Note(far))
	check(t, s.Note(Mark{8, wire.Hash{8}}, passed))
	adopted, _ := post(4)
	check(t, s.Adopt(adopted))
	settled, _ := post(1)
	check(t, s.Settle(settled.Slot))
	check(t, s.Settle(settled.Slot))

	for range 2 {
		wantPosts(t, s, []int{3, 1, 2, 4}, []int{3, 2})
		if s.Seed() != seed || s.Furthest() != far || !s.Verified(passed) || s.Verified(wire.Hash{6}) {
			t.Error("wrong seed, mark or verified digests")
		}
		if got := testkit.Must(h.Verified(mixnet)); len(got) != 1 || !got[passed] {
			t.Errorf("without the lock, the verified digests are %v", got)
		}
		size := s.journal.size
		if check(t, s.Note(far, passed)); s.journal.size != size {
			t.Error("old news grew the journal")
		}
		check(t, s.Close())
		s = lock(t, testkit.Must(Open(h.Dir(), nil)))
	}
}

func TestFirstIntentIsFinal(t *testing.T) {
	s := lock(t, newHome(t))
	intent, draft := post(1)
	check(t, s.Commit(intent, draft))

	later := intent
	later.Read.Position = 7
	check(t, s.Commit(later, draft))
	if s.Furthest() != later.Read {
		t.Errorf("the furthest mark is %v", s.Furthest())
	}

	other := intent
	other.ID[0]++
	wantError(t, s.Commit(other, draft), nil, "second post in slot ann/mix/shuffle/1")
	wantError(t, s.Adopt(other), nil, "second post in slot ann/mix/shuffle/1")
	elsewhere, _ := post(2)
	wantError(t, s.Commit(elsewhere, draft), nil, "but the draft for")
	wantError(t, s.Adopt(Intent{Slot: wire.Slot{Step: "\xff"}}), nil, "UTF-8")
	wantPosts(t, s, []int{1}, []int{1})
}

func TestOneProcessPosts(t *testing.T) {
	h := newHome(t)
	s := lock(t, h)
	second := testkit.Must(Open(h.Dir(), nil))
	_, err := second.Lock(mixnet)
	wantError(t, err, ErrBusy, h.Dir())
	wantError(t, second.Retire(mixnet), ErrBusy, h.Dir())

	if got := testkit.Must(second.Verified(wire.Hash{2})); len(got) != 0 {
		t.Errorf("an unused mixnet has verified %v", got)
	}
	other := testkit.Must(second.Lock(wire.Hash{2}))
	if other.Seed() == s.Seed() {
		t.Error("two mixnets share a seed")
	}
	check(t, other.Close())

	check(t, s.Close())
	wantError(t, s.Commit(post(1)), errClosed, "")
	wantPosts(t, lock(t, second), nil, nil)
}

// peek gives a second name to a file, to show what becomes of its blocks.
func peek(t *testing.T, path string) (zeroed func() bool) {
	link := filepath.Join(t.TempDir(), "link")
	check(t, os.Link(path, link))
	return func() bool {
		content := testkit.Must(os.ReadFile(link))
		return len(content) > 0 && len(bytes.Trim(content, "\x00")) == 0
	}
}

func TestSpool(t *testing.T) {
	s := lock(t, newHome(t))
	wantSpooled := func(tag wire.Hash, want []byte) {
		t.Helper()
		if rows, found, err := spooled(s, tag); err != nil || found != (want != nil) || !bytes.Equal(rows, want) {
			t.Errorf("spooled: %q, found %t, error %v; want %q", rows, found, err, want)
		}
	}
	check(t, s.Spool(lifeTag, listed(lifeRows)))
	wantError(t, s.Spool(lifeTag, listed([]byte("other rows"))), fs.ErrExist, lifeTag.String())
	wantSpooled(lifeTag, lifeRows)
	wantSpooled(wire.Hash{8}, nil)
	check(t, s.Unspool(lifeTag))
	check(t, s.Unspool(lifeTag))
	wantSpooled(lifeTag, nil)
}

func TestRetire(t *testing.T) {
	h := newHome(t)
	wantError(t, h.Retire(mixnet), fs.ErrNotExist, "has no seed")
	s := lock(t, h)
	seed := s.Seed()
	check(t, s.Spool(lifeTag, listed(lifeRows)))
	zeroed := peek(t, s.path(seedFile))
	check(t, s.Close())
	check(t, os.Remove(s.path(journalFile))) // damage must not keep a seed alive

	for range 2 {
		check(t, h.Retire(mixnet))
		if !zeroed() || onDisk(t, h.Dir(), seed[:]) || onDisk(t, h.Dir(), lifeRows) {
			t.Error("the seed or the spool survived")
		}
		_, err := h.Lock(mixnet)
		wantError(t, err, ErrRetired, mixnet.Short())
	}
}

func TestFirstDecisionIsFinal(t *testing.T) {
	h := newHome(t)
	for subject, approve := range map[string]bool{"close": true, "../../identity": false} {
		if _, found, err := h.Decision(mixnet, subject); found || err != nil {
			t.Fatalf("%s: found %t, error %v", subject, found, err)
		}
		check(t, h.Decide(mixnet, Decision{Subject: subject, Approve: approve}))
		check(t, h.Decide(mixnet, Decision{Subject: subject, Approve: approve}))
		wantError(t, h.Decide(mixnet, Decision{Subject: subject, Approve: !approve}), nil, "the first decision is final")
		wantError(t, h.Decide(mixnet, Decision{Subject: subject, Basis: wire.Hash{1}, Approve: approve}), nil, "another history")
		if got, found, err := h.Decision(mixnet, subject); got.Approve != approve || !found || err != nil {
			t.Errorf("%s: approve %t, found %t, error %v", subject, got.Approve, found, err)
		}
	}
	wantPosts(t, lock(t, h), nil, nil) // decisions alone are no damaged store
}

func TestConcurrentUse(t *testing.T) {
	h := newHome(t)
	s := lock(t, h)
	var won, decided atomic.Int32
	var wg sync.WaitGroup
	for n := range 8 {
		wg.Go(func() {
			rival, draft := post(100)
			rival.ID[2] = byte(n)
			if s.Commit(rival, draft) == nil {
				won.Add(1)
			}
			if h.Decide(mixnet, Decision{Subject: "close", Approve: n%2 == 0}) == nil {
				decided.Add(1)
			}
			intent, draft := post(n)
			spoolErr := s.Spool(intent.ID, listed(lifeRows))
			_, outboxErr := s.Outbox()
			_, verifiedErr := h.Verified(mixnet)
			for _, err := range []error{spoolErr, outboxErr, verifiedErr,
				s.Commit(intent, draft), s.Note(s.Furthest(), intent.ID), s.Settle(intent.Slot)} {
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	wg.Wait()
	check(t, s.Close())
	s = lock(t, h)
	got := fmt.Sprint(won.Load(), decided.Load(), len(s.Intents()), len(testkit.Must(s.Outbox())), len(testkit.Must(h.Verified(mixnet))))
	if want := "1 4 9 1 8"; got != want {
		t.Errorf("winners, agreeing decisions, intents, drafts and digests: %s, want %s", got, want)
	}
}

func spooled(s *Store, tag wire.Hash) (rows []byte, found bool, err error) {
	parts, err := s.Spooled(tag)
	if parts == nil {
		return nil, false, err
	}
	for part, err := range parts {
		if err != nil {
			return nil, false, err
		}
		rows = append(rows, part...)
	}
	return rows, true, nil
}

func TestASpoolOfEitherKindIsRead(t *testing.T) {
	s := lock(t, newHome(t))
	check(t, kindSpool.create(s.spoolPath(wire.Hash{1}), []byte("one two")))
	check(t, s.Spool(wire.Hash{2}, listed([]byte("one "), []byte("two"))))
	for _, tag := range []wire.Hash{{1}, {2}} {
		if rows, _, err := spooled(s, tag); string(rows) != "one two" {
			t.Errorf("spool %d holds %q: %v", tag[0], rows, err)
		}
	}
	failure := errors.New("interrupted")
	err := s.Spool(wire.Hash{3}, func(yield func([]byte, error) bool) { _ = yield([]byte("one"), nil) && yield(nil, failure) })
	if _, found, _ := spooled(s, wire.Hash{3}); found || !errors.Is(err, failure) {
		t.Errorf("half a file is kept: %t, with the error %v", found, err)
	}
}
