package board

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/tracemix/tmix/wire"
)

const (
	storeFormat = 1
	labelFile   = "mixnet"
)

// claimStore locks a store against other boards, and makes sure that it is
// this mixnet's.
func claimStore(dir string, m *wire.Manifest) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, errors.New("it is in use by another board")
	}
	if err := checkLabel(filepath.Join(dir, labelFile), m); err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return lock, nil
}

func checkLabel(path string, m *wire.Manifest) error {
	label, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	lines := strings.Split(string(label), "\n")
	var version uint64
	_, err = fmt.Sscanf(lines[0], "tmix store %d", &version)
	switch {
	case err == nil && version != storeFormat:
		return &wire.VersionError{Format: "store", Version: version}
	case err != nil || len(lines) != 4:
		return fmt.Errorf("its label %s is damaged", path)
	case lines[1] != m.ID().String():
		return fmt.Errorf("it belongs to another mixnet, %s; the manifest is for %s", printable(lines[2]), m.Fingerprint())
	}
	return nil
}

// labelStore marks a store as this mixnet's, once its stream has agreed.
func labelStore(dir string, m *wire.Manifest) error {
	path := filepath.Join(dir, labelFile)
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return writeWhole(path, fmt.Appendf(nil, "tmix store %d\n%s\n%s\n", storeFormat, m.ID(), m.Fingerprint()))
}
