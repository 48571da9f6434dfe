package home

import (
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// NoteShown records a running hash whose history the operator was shown. It
// needs no lock.
func (h *Home) NoteShown(mixnet, running wire.Hash) error {
	path := h.mixnetPath(mixnet, shownDir, running.String())
	if err := makeDir(filepath.Dir(path)); err != nil {
		return err
	}
	if err := kindShown.createValue(path, running); !errors.Is(err, fs.ErrExist) {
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
