package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/tracemix/tmix/board"
)

// An archive knows how much of it has been read, for a progress bar.
type archive struct {
	*board.Archive
	read, size int64 // the size of a pipe is 0
}

// openArchive opens a file, standard input, or a mirror's folder as it is now.
func (a *App) openArchive(path string) (opened *archive, err error) {
	opened = new(archive)
	if info, missing := os.Stat(path); missing == nil && info.IsDir() && path != "-" {
		var mirror *board.Copy
		if mirror, err = board.OpenCopy(path); err == nil {
			a.AtEnd(mirror.Close)
			_, opened.size, _ = mirror.Stream()
			opened.Archive, err = mirror.Read(0)
		}
	} else {
		var file io.Reader
		if file, err = a.Open(path); err != nil {
			return nil, err
		}
		if missing == nil && path != "-" {
			opened.size = info.Size()
		}
		opened.Archive, err = board.OpenArchive(file)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return opened, nil
}

func (a *archive) Next(ctx context.Context) ([]byte, error) {
	message, err := a.Archive.Next(ctx)
	a.read += int64(len(message))
	return message, err
}

// Progress is in hundredths, or 0 of 0 if the size is not known.
func (a *archive) Progress() (done, total int) {
	if a.size == 0 {
		return 0, 0
	}
	return int(100 * a.read / a.size), 100
}
