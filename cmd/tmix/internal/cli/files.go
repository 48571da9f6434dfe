package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// No manifest, identity, modulus or passphrase comes near this size.
const maxSmallFile = 2 << 20

func ReadSmallFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSmallFile+1))
	if len(data) > maxSmallFile {
		return nil, fmt.Errorf("%s is too large to be the right file: the limit is %d MiB", path, maxSmallFile>>20)
	}
	return data, err
}

// Open opens a file, or standard input for "-", until the command ends.
func (a *App) Open(path string) (io.Reader, error) {
	if path == "-" {
		return a.input(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	a.AtEnd(file.Close)
	return file, nil
}

// CheckDestination finds out early what would stop [WriteFile], before work is spent.
func CheckDestination(path string, overwrite bool) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
		return nil
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	case info.Mode().IsRegular() && !overwrite:
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	return nil
}

// OrForce adds the way out to a refusal to overwrite.
func OrForce(err error) error {
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w; pass --force to replace it", err)
	}
	return err
}

// WriteFile makes a public file appear whole or not at all.
func WriteFile(path string, overwrite bool, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		// A pipe or a device must be written to, and not replaced.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	partial := filepath.Join(filepath.Dir(path), ".tmix-"+rand.Text()+".partial")
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(partial)
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == partial {
			return fmt.Errorf("cannot write %s: %w", path, failed.Err)
		}
		return err
	}
	if !overwrite {
		// A link never replaces. Where the file system has none, look first.
		if os.Link(partial, path) == nil {
			return nil
		}
		if err := CheckDestination(path, false); err != nil {
			return err
		}
	}
	return os.Rename(partial, path)
}

func WriteBytes(path string, overwrite bool, data []byte) error {
	return WriteFile(path, overwrite, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func SameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
