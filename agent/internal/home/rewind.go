package home

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// digestsPerEntry keeps an entry within what the decoder takes.
const digestsPerEntry = 1 << 16

// Shelve is [Store.Settle], but keeps the draft for [Store.Unshelve].
func (s *Store) Shelve(slot wire.Slot) error {
	return s.locked(func() error {
		intent, ok := s.memory.bySlot[slot]
		if !ok {
			return nil
		}
		if err := makeDir(s.path(sentDir)); err != nil {
			return err
		}
		return ignoreMissing(os.Rename(s.draftPath(intent), s.sentPath(intent)))
	})
}

// Unshelve durably puts an intent's draft back in the outbox, and reports
// whether the home has it.
func (s *Store) Unshelve(intent Intent) (found bool, err error) {
	err = s.locked(func() error {
		if err := ignoreMissing(os.Rename(s.sentPath(intent), s.draftPath(intent))); err != nil {
			return err
		}
		if _, err := s.readDraft(intent); err != nil {
			return err
		}
		return syncDir(s.path(outboxDir))
	})
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

func (s *Store) sentPath(intent Intent) string {
	return s.path(sentDir, filepath.Base(s.draftPath(intent)))
}

// Rewind replaces the journal by one that has read only as far as a mark, and
// has no intent in some slots. It must never be done for a server, whose
// journal is all that keeps it from mixing twice.
func (s *Store) Rewind(to Mark, forget ...wire.Slot) error {
	return s.locked(func() error {
		entries := []entry{{Read: to}}
		for _, intent := range s.memory.intents {
			if intent.Read = (Mark{}); !slices.Contains(forget, intent.Slot) {
				entries = append(entries, entry{Intent: &intent})
			} else {
				entries = append(entries, entry{Verified: []wire.Hash{forgottenMark(intent.ID)}})
			}
		}
		for digests := range slices.Chunk(slices.Collect(maps.Keys(s.memory.verified)), digestsPerEntry) {
			entries = append(entries, entry{Verified: digests})
		}
		fresh, err := s.journal.replace(entries)
		if err != nil {
			return err
		}
		s.journal, s.memory = fresh, replay(entries)
		return s.sweepOutbox()
	})
}

// Forgot reports whether a post is one whose intent [Store.Rewind] dropped. It is
// still validly signed, so whoever has it can send it again.
func (s *Store) Forgot(id wire.Hash) bool { return s.Verified(forgottenMark(id)) }

func forgottenMark(id wire.Hash) wire.Hash { return checksum([]byte("forgotten post"), id[:]) }

// replace puts a journal with these entries in the place of j, in one step. Once
// the old file is closed, no error can leave j open to appends that would be lost.
func (j *journal) replace(entries []entry) (*journal, error) {
	fresh := &journal{path: j.path, tie: j.tie, sum: j.tie}
	data := slices.Concat(kindJournal.heading(), j.tie[:])
	for _, e := range entries {
		content, err := wire.Marshal(e)
		if err != nil {
			return nil, err
		}
		var record []byte
		record, fresh.sum = fresh.frame(content)
		data = append(data, record...)
	}
	fresh.size = int64(len(data))

	temp := j.path + tempSuffix
	if err := ignoreMissing(os.Remove(temp)); err != nil {
		return nil, err
	}
	if err := createFile(temp, data); err != nil {
		return nil, err
	}
	if err := errors.Join(j.file.Close(), os.Rename(temp, j.path)); err != nil {
		return nil, err
	}
	if err := syncDir(filepath.Dir(j.path)); err != nil {
		return nil, err
	}
	return fresh, fresh.open()
}
