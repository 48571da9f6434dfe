package home

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

const (
	dirMode  = 0o700
	fileMode = 0o600

	// tempSuffix marks a file or folder that is not complete yet.
	tempSuffix = ".tmp"
)

// Every write and sync goes through these, so that tests can fill the disk or
// cut the power.
var (
	writeAt  = (*os.File).WriteAt
	syncFile = (*os.File).Sync
)

// createFile durably makes a private file, whole or not at all. If there is one
// already, it is left alone and the error is fs.ErrExist.
func createFile(path string, parts ...[]byte) error { return createFrom(path, listed(parts...)) }

func listed(parts ...[]byte) Parts {
	return func(yield func([]byte, error) bool) {
		for _, part := range parts {
			if !yield(part, nil) {
				return
			}
		}
	}
}

// createFrom is createFile for content that is not in memory whole.
func createFrom(path string, parts Parts) error {
	if err := placeFile(path, placeNew, parts); err != nil {
		return err
	}
	if err := syncDir(filepath.Dir(path)); err != nil {
		os.Remove(path) // or a retry would take it for durable
		return err
	}
	return nil
}

// replaceFile is like createFile, but takes the place of the file that is there.
func replaceFile(path string, parts ...[]byte) error {
	if err := placeFile(path, os.Rename, listed(parts...)); err != nil {
		return err
	}
	return syncDir(filepath.Dir(path))
}

// A putFile is createFile or replaceFile.
type putFile func(path string, parts ...[]byte) error

func placeFile(path string, place func(from, to string) error, parts Parts) error {
	f, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*"+tempSuffix) // in fileMode
	if err != nil {
		return cannotWrite(path, err)
	}
	err = writeAndClose(f, parts)
	if err == nil {
		err = place(f.Name(), path)
	}
	os.Remove(f.Name())
	if err != nil {
		return cannotWrite(path, err)
	}
	return nil
}

func writeAndClose(f *os.File, parts Parts) error {
	err := writeAndSync(f, 0, parts)
	if closeErr := f.Close(); err == nil {
		return closeErr
	}
	return err
}

func writeAndSync(f *os.File, offset int64, parts Parts) error {
	for part, err := range parts {
		if err == nil {
			_, err = writeAt(f, part, offset)
		}
		if err != nil {
			return err
		}
		offset += int64(len(part))
	}
	return syncFile(f)
}

// shred overwrites a file, if there is one, and removes it.
func shred(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return ignoreMissing(err)
	}
	f, err := os.OpenFile(path, os.O_WRONLY, fileMode)
	if err != nil {
		return err
	}
	if err := writeAndClose(f, listed(make([]byte, info.Size()))); err != nil {
		return cannotWrite(path, err)
	}
	if err := os.Remove(path); err != nil {
		return err
	}
	return syncDir(filepath.Dir(path))
}

// makeDir durably makes a private folder and its missing parents.
func makeDir(dir string) error {
	dir = filepath.Clean(dir)
	if found, err := exists(dir); found || err != nil {
		return err
	}
	parent := filepath.Dir(dir)
	if parent != dir {
		if err := makeDir(parent); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, dirMode); err != nil && !errors.Is(err, fs.ErrExist) {
		return cannotWrite(dir, err)
	}
	return syncDir(parent)
}

// syncDir makes the names in the folders durable.
func syncDir(dirs ...string) error {
	if runtime.GOOS == "windows" {
		return nil // it has no such call
	}
	for _, dir := range dirs {
		f, err := os.Open(dir)
		if err != nil {
			return err
		}
		err = syncFile(f)
		f.Close()
		if err != nil {
			return cannotWrite(dir, err)
		}
	}
	return nil
}

// forEachFile calls do with the path of each entry of dir, which may be missing.
func forEachFile(dir string, do func(path string) error) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return ignoreMissing(err)
	}
	for _, entry := range entries {
		if err := do(filepath.Join(dir, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

func exists(path string) (bool, error) {
	_, err := os.Lstat(path)
	return err == nil, ignoreMissing(err)
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// cannotWrite names the file that was meant, and the system's bare reason, such
// as "no space left on device".
func cannotWrite(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
