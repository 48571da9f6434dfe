// Package checkpoint keeps files that only save time. Each is private, is
// replaced in one step, and is read back whole by the build that wrote it, or
// not at all. None is synced: what a power cut tears fails its checksums.
//
// Start with [Folder]. docs/spec/checkpoints.md describes the files.
package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/tracemix/tmix/wire"
)

const dirMode, fileMode = 0o700, 0o600

// A Folder holds one mixnet's checkpoints, one of each kind.
type Folder struct {
	root, dir string
	isCache   bool
}

// InHome returns a mixnet's folder in a party's home.
func InHome(home string, mixnet wire.Hash) Folder {
	return Folder{root: home, dir: filepath.Join(home, "checkpoints", mixnet.String())}
}

// InCache returns a mixnet's folder in a cache, where it may displace old mixnets'.
func InCache(cache string, mixnet wire.Hash) Folder {
	f := InHome(cache, mixnet)
	f.isCache = true
	return f
}

// Remove removes the mixnet's checkpoints.
func (f Folder) Remove() error { return os.RemoveAll(f.dir) }

// Open returns a reader that gives the bytes that [Folder.Write] was given, or fails.
func (f Folder) Open(kind string) (*Reader, error) {
	path := filepath.Join(f.dir, kind)
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is no file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && !isOnlyOurs(info) {
		err = errors.New("another user could have written it")
	}
	var r *Reader
	if err == nil {
		r, err = newReader(file)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	if f.isCache {
		f.noteUse()
	}
	return r, nil
}

// noteUse keeps the folder from being pruned.
func (f Folder) noteUse() { _ = os.Chtimes(f.dir, time.Time{}, time.Now()) }

// Write replaces a checkpoint by what content writes. If that fails, or ctx
// ends first, the old one stays.
func (f Folder) Write(ctx context.Context, kind string, content func(io.Writer) error) error {
	// Root must not leave files in a party's home that the party cannot back up.
	if info, err := os.Stat(f.root); err == nil && !f.isCache && !isOurs(info) {
		return fmt.Errorf("%s is another user's", f.root)
	}
	if err := os.MkdirAll(f.dir, dirMode); err != nil {
		return err
	}
	if f.isCache {
		f.noteUse()
		prune(filepath.Dir(f.dir), time.Now())
	}
	// The lock lets the unfinished file have one name, so crashes leave at most one behind.
	path := filepath.Join(f.dir, kind)
	lock := flock.New(path+".lock", flock.SetPermissions(fileMode))
	defer lock.Close()
	if locked, err := lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return fmt.Errorf("another process is writing %s", path)
	}
	temp := path + ".tmp"
	if err := os.Remove(temp); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fileMode)
	if err != nil {
		return err
	}
	if err = errors.Join(writeBlocks(ctx, file, content), file.Close()); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		os.Remove(temp)
	}
	return err
}

// Drop removes a checkpoint, if it can.
func (f Folder) Drop(kind string) { os.Remove(filepath.Join(f.dir, kind)) }
