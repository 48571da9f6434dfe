package home

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

// twoPosts returns a closed store, its journal, and where the last record starts.
func twoPosts(t *testing.T) (h *Home, s *Store, journal []byte, last int) {
	h = newHome(t)
	s = lock(t, h)
	check(t, s.Commit(post(1)))
	last = int(s.journal.size)
	check(t, s.Commit(post(2)))
	check(t, s.Close())
	return h, s, testkit.Must(os.ReadFile(s.path(journalFile))), last
}

func TestTornTailIsDropped(t *testing.T) {
	h, s, journal, last := twoPosts(t)
	for cut := last; cut < len(journal); cut++ {
		for _, zeros := range []int{0, len(journal) - cut} {
			j, entries, err := parseJournal("journal", slices.Concat(journal[:cut], make([]byte, zeros)))
			if err != nil || len(entries) != 1 || j.size != int64(last) {
				t.Fatalf("cut at %d with %d zeros: %d entries, error %v", cut, zeros, len(entries), err)
			}
		}
	}

	check(t, os.WriteFile(s.path(journalFile), journal[:len(journal)-1], fileMode))
	s = lock(t, h)
	check(t, s.Note(Mark{Position: 5})) // shorter than the torn record
	check(t, s.Close())
	s = lock(t, h)
	wantPosts(t, s, []int{1}, []int{1})
	if s.Furthest().Position != 5 || len(files(t, s.path(outboxDir))) != 1 {
		t.Error("the note is lost, or the torn record's draft is still there")
	}
}

func TestEveryFlippedBitIsFound(t *testing.T) {
	_, _, journal, last := twoPosts(t)
	for bit := range 8 * len(journal) {
		flipped := bytes.Clone(journal)
		flipped[bit/8] ^= 1 << (bit % 8)
		_, _, err := parseJournal("the-journal", flipped)
		if _, newer := errors.AsType[*wire.VersionError](err); !newer {
			wantError(t, err, ErrDamaged, "the-journal")
		}
	}
	first := len(kindJournal.heading()) + len(wire.Hash{})
	_, _, err := parseJournal("the-journal", slices.Concat(journal[:first], journal[last:]))
	wantError(t, err, ErrDamaged, "bad record at byte 47")
}

// readAll reads every file of a home that fullHome made.
func readAll(dir string) error {
	h, err := Open(dir, nil)
	if err != nil {
		return err
	}
	s, err := h.Lock(mixnet)
	if err != nil {
		return err
	}
	defer s.Close()
	_, outboxErr := s.Outbox()
	_, _, spoolErr := spooled(s, lifeTag)
	_, _, decisionErr := h.Decision(mixnet, "close")
	return errors.Join(outboxErr, spoolErr, decisionErr)
}

func fullHome(t *testing.T) *Home {
	h := newHome(t)
	s := lock(t, h)
	check(t, s.Commit(post(1)))
	check(t, s.Spool(lifeTag, listed(lifeRows)))
	check(t, h.Decide(mixnet, Decision{Subject: "close", Approve: true}))
	check(t, s.Close())
	return h
}

func TestDamageNamesTheFileAndHarmsNothing(t *testing.T) {
	h := fullHome(t)
	all := files(t, h.Dir())
	delete(all, h.path(publicFile))
	if len(all) != 6 {
		t.Fatalf("the home has %d files", len(all))
	}
	for path, good := range all {
		flipped := bytes.Clone(good)
		flipped[len(good)-2] ^= 1
		for _, bad := range [][]byte{flipped, good[:30], {}} {
			check(t, os.WriteFile(path, bad, fileMode))
			wantError(t, readAll(h.Dir()), ErrDamaged, path)
			if !bytes.Equal(testkit.Must(os.ReadFile(path)), bad) {
				t.Errorf("%s was changed", path)
			}
		}

		check(t, os.WriteFile(path, bytes.Replace(good, []byte(" 1\n"), []byte(" 2\n"), 1), fileMode))
		if e, ok := errors.AsType[*wire.VersionError](readAll(h.Dir())); !ok || e.Version != 2 {
			t.Errorf("%s: got version error %v", path, e)
		}

		check(t, os.WriteFile(path, good, fileMode))
		check(t, readAll(h.Dir()))
	}
}

func TestSeedAndJournalNeedEachOther(t *testing.T) {
	h, other := fullHome(t), fullHome(t)
	for _, name := range []string{seedFile, journalFile} {
		path := h.mixnetPath(mixnet, stateDir, name)
		good := testkit.Must(os.ReadFile(path))
		check(t, os.Remove(path))
		wantError(t, readAll(h.Dir()), ErrDamaged, path+" is missing")

		check(t, os.WriteFile(path, testkit.Must(os.ReadFile(other.mixnetPath(mixnet, stateDir, name))), fileMode))
		wantError(t, readAll(h.Dir()), ErrDamaged, "belongs to another seed")
		check(t, os.WriteFile(path, good, fileMode))
	}

	check(t, os.Rename(h.mixnetPath(mixnet), h.mixnetPath(wire.Hash{2})))
	_, err := h.Lock(wire.Hash{2})
	wantError(t, err, ErrDamaged, "belongs to another seed, identity or mixnet")

	check(t, os.Remove(h.path(identityFile)))
	wantError(t, readAll(h.Dir()), ErrDamaged, h.path(identityFile)+" is missing")
}

// rewrite returns the journal file that holds just these entries.
func rewrite(tie wire.Hash, entries []entry) []byte {
	j := journal{sum: tie}
	data := slices.Concat(kindJournal.heading(), tie[:])
	for _, e := range entries {
		var record []byte
		record, j.sum = j.frame(testkit.Must(wire.Marshal(e)))
		data = append(data, record...)
	}
	return data
}

func FuzzJournal(f *testing.F) {
	intent, _ := post(1)
	whole := rewrite(wire.Hash{1}, []entry{{Intent: &intent}, {Read: intent.Read, Verified: []wire.Hash{{5}}}})
	f.Add(whole)
	f.Add(whole[:len(whole)-9])
	f.Add(append(rewrite(wire.Hash{}, nil), "\xff\xff\xff\xff\x00\x00\x00\x00x"...))
	f.Fuzz(func(t *testing.T, data []byte) {
		j, entries, err := parseJournal("journal", data)
		if err == nil && !bytes.Equal(rewrite(j.tie, entries), data[:j.size]) {
			t.Error("the accepted records encode to other bytes")
		}
	})
}
