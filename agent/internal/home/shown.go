package home

import (
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// NoteShown records a running hash whose history the operator was shown. It
// needs no lock. A home that has retired is refused, since it can post no decision.
func (h *Home) NoteShown(mixnet, running wire.Hash) error {
	if err := h.checkNotRetired(mixnet); err != nil {
		return err
	}
	return noteHash(kindShown, h.mixnetPath(mixnet, shownDir), running)
}

func noteHash(k kind, dir string, hash wire.Hash) error {
	path := filepath.Join(dir, hash.String())
	if err := makeDir(dir); err != nil {
		return err
	}
	if err := k.createValue(path, hash); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

// Shown returns all that [Home.NoteShown] has recorded.
func (h *Home) Shown(mixnet wire.Hash) (shown []wire.Hash, err error) {
	err = forEachFile(h.mixnetPath(mixnet, shownDir), func(path string) error {
		if filepath.Ext(path) == tempSuffix {
			return nil
		}
		shown = append(shown, wire.Hash{})
		return kindShown.readValue(path, &shown[len(shown)-1])
	})
	return shown, err
}

// NoteAnswered records that the querier was given a query's answer. It needs no lock.
func (h *Home) NoteAnswered(mixnet, query wire.Hash) error {
	return noteHash(kindAnswered, h.mixnetPath(mixnet, answeredDir), query)
}

// Answered reports whether [Home.NoteAnswered] has recorded a query.
func (h *Home) Answered(mixnet, query wire.Hash) (bool, error) {
	return exists(h.mixnetPath(mixnet, answeredDir, query.String()))
}
