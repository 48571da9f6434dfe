package home

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tracemix/tmix/wire"
)

// fillDisk lets some writes and syncs through, and fails the next few. A write
// that fails stores half its bytes. The result frees the disk, and reports
// whether anything failed.
func fillDisk(after, failures int) (free func() bool) {
	write, sync := writeAt, syncFile
	calls := 0
	fault := func(f *os.File) error {
		if calls++; calls <= after || calls > after+failures {
			return nil
		}
		return &fs.PathError{Op: "write", Path: f.Name(), Err: syscall.ENOSPC}
	}
	syncFile = fault
	writeAt = func(f *os.File, data []byte, offset int64) (int, error) {
		if err := fault(f); err != nil {
			n, _ := write(f, data[:len(data)/2], offset)
			return n, err
		}
		return write(f, data, offset)
	}
	return func() bool {
		writeAt, syncFile = write, sync
		return calls > after
	}
}

// Each write and sync of a home's life fails in turn: once, or until the step
// gives up. The step must say why, and succeed when it is tried again.
func TestFullDisk(t *testing.T) {
	for _, failures := range []int{1, 1000} {
		for after, failed := 0, true; failed; after++ {
			failed = false
			l := &life{dir: filepath.Join(t.TempDir(), "home")}
			for _, step := range l.steps() {
				free := fillDisk(after, failures)
				err := step.do()
				hit := free()
				failed = failed || hit
				if step.name == "retire" {
					if left, _ := exists(l.home.mixnetPath(mixnet, stateDir, seedFile)); left {
						t.Errorf("the seed outlived failure %d, with the error %v", after, err)
					}
					hit = err != nil // it tries twice to write the tombstone
				}
				if hit {
					wantError(t, err, syscall.ENOSPC, "cannot write "+filepath.Dir(l.dir))
					for path := range files(t, filepath.Dir(l.dir)) {
						if strings.Contains(path, tempSuffix) {
							t.Errorf("%s left %s behind", step.name, path)
						}
					}
					err = step.do()
				}
				if err != nil {
					t.Fatalf("%s, after failure %d: %v", step.name, after, err)
				}
				if step.name == "note" {
					check(t, l.store.Close())
					l.store = lock(t, l.home)
					wantPosts(t, l.store, []int{1}, []int{1})
				}
			}
			_, err := l.home.Lock(mixnet)
			wantError(t, err, ErrRetired, "")
		}
	}
}

func TestFailedCommitLeavesItsSlotFree(t *testing.T) {
	h := newHome(t)
	for n := 0; ; n++ {
		s := lock(t, h)
		intent, draft := post(n)
		abandoned := intent
		abandoned.ID = wire.Hash{0xff}

		free := fillDisk(n, 1000)
		err := s.Commit(abandoned, draft)
		if !free() {
			return
		}
		if _, found := s.Intent(intent.Slot); found || !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("failure %d: intent found %t, error %v", n, found, err)
		}
		check(t, s.Commit(intent, draft))
		check(t, s.Close())

		s = lock(t, h)
		if got, _ := s.Intent(intent.Slot); got != intent || len(files(t, s.path(outboxDir))) != n+1 {
			t.Fatalf("failure %d: the slot has %v, or a stray draft is left", n, got)
		}
		check(t, s.Close())
	}
}

// A record that could be neither synced nor taken back may be in the journal
// after a restart. It then needs its draft, and a sync before anyone acts on it.
func TestRecordInDoubt(t *testing.T) {
	h := newHome(t)
	s := lock(t, h)
	sync := syncFile
	defer func() { syncFile = sync }()

	syncFile = func(f *os.File) error {
		if f == s.journal.file {
			return errors.Join(syscall.EIO, f.Close()) // so truncating fails too
		}
		return nil
	}
	wantError(t, s.Commit(post(1)), syscall.EIO, journalFile)
	s.Close()

	synced := false
	syncFile = func(f *os.File) error {
		synced = synced || f.Name() == s.path(journalFile)
		return nil
	}
	wantPosts(t, lock(t, h), []int{1}, []int{1})
	if !synced {
		t.Error("the journal was not synced on opening")
	}
}
