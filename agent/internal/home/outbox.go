package home

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/tracemix/tmix/wire"
)

// Commit syncs a draft to the outbox, and then its intent to the journal. Only
// when it has returned nil may the post be sent.
//
// The first intent in a slot is final. A later one for another post is an
// error; for the same post, only its mark is noted.
func (s *Store) Commit(intent Intent, draft wire.Draft) error {
	if intent.Slot != draft.Slot {
		return fmt.Errorf("the intent is for slot %s, but the draft for %s", intent.Slot, draft.Slot)
	}
	return s.intend(intent, func() error {
		// An earlier attempt's draft may go only once its record surely has.
		path := s.draftPath(intent)
		if err := s.journal.mend(); err != nil {
			return err
		}
		if err := ignoreMissing(os.Remove(path)); err != nil {
			return err
		}
		if err := kindDraft.create(path, intent.ID[:], draft.Basis[:], draft.Body); err != nil {
			return err
		}
		err := s.record(entry{Intent: &intent})
		if err != nil && !s.journal.torn {
			os.Remove(path) // gives a full disk its room back
		}
		return err
	})
}

// Outbox returns the committed drafts that are not settled, oldest first.
func (s *Store) Outbox() ([]wire.Draft, error) {
	var drafts []wire.Draft
	err := s.locked(func() error {
		for _, intent := range s.memory.intents {
			draft, err := s.readDraft(intent)
			if errors.Is(err, fs.ErrNotExist) {
				continue // settled or adopted
			}
			if err != nil {
				return err
			}
			drafts = append(drafts, draft)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return drafts, nil
}

func (s *Store) readDraft(intent Intent) (wire.Draft, error) {
	const hashBytes = len(wire.Hash{})
	path := s.draftPath(intent)
	content, err := kindDraft.read(path)
	if err != nil {
		return wire.Draft{}, err
	}
	if len(content) < 2*hashBytes || wire.Hash(content) != intent.ID {
		return wire.Draft{}, damaged(path, "is the draft of another post")
	}
	return wire.Draft{Slot: intent.Slot, Basis: wire.Hash(content[hashBytes:]), Body: content[2*hashBytes:]}, nil
}

// Settle drops the draft in a slot, if any, once its post has been read back.
// It does not sync: a draft that a power cut brings back is only sent again.
func (s *Store) Settle(slot wire.Slot) error {
	return s.locked(func() error {
		intent, ok := s.memory.bySlot[slot]
		if !ok {
			return nil
		}
		return ignoreMissing(os.Remove(s.draftPath(intent)))
	})
}

func (s *Store) draftPath(intent Intent) string {
	return s.path(outboxDir, checksum(intent.ID[:], []byte(intent.Slot.String())).String())
}

// sweepOutbox removes drafts that never reached the journal, and so were never sent.
func (s *Store) sweepOutbox() error {
	journalled := make(map[string]bool)
	for _, intent := range s.memory.intents {
		journalled[s.draftPath(intent)] = true
	}
	return forEachFile(s.path(outboxDir), func(path string) error {
		if journalled[path] {
			return nil
		}
		return os.RemoveAll(path)
	})
}
