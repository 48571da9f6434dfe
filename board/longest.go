package board

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tracemix/tmix/wire"
)

// ErrDisagree means that some copies cannot all be of one mixnet's one log.
var ErrDisagree = errors.New("the copies disagree")

// A source is an archive's file or a mirror's folder, being read.
type source struct {
	path    string
	archive *Archive
	io.Closer

	messages int
	sum      chain // after the last of them
}

func openSource(path string) (*source, error) {
	s := &source{path: path}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	switch {
	case info.IsDir():
		var c *Copy
		if c, err = OpenCopy(path); err == nil {
			s.Closer = c
			s.archive, err = c.Read(0)
		}
	case info.Mode().IsRegular():
		var f *os.File
		if f, err = os.Open(path); err == nil {
			s.Closer = f
			s.archive, err = OpenArchive(f)
		}
	default:
		err = errors.New("a copy is read twice, so it must be a file or a folder")
	}
	if err != nil {
		if s.Closer != nil {
			s.Close()
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.sum = s.archive.sum
	return s, nil
}

func (s *source) next(ctx context.Context) ([]byte, error) {
	message, err := s.archive.Next(ctx)
	switch {
	case errors.Is(err, io.EOF):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%s: %w", s.path, err)
	case len(message) > maxPayload:
		return nil, fmt.Errorf("%s: %w: message %d has %d bytes, which no board stores", s.path, ErrDamaged, s.messages+1, len(message))
	}
	s.messages, s.sum = s.messages+1, s.archive.sum
	return message, nil
}

// findLongest reads all the copies side by side, to their ends. What it returns is closed.
func findLongest(ctx context.Context, m *wire.Manifest, paths []string) (*source, error) {
	if len(paths) == 0 {
		return nil, errors.New("there is no copy to fill the store from")
	}
	var unfinished []*source
	for _, path := range paths {
		s, err := openSource(path)
		if err != nil {
			return nil, err
		}
		defer s.Close()
		if other := s.archive.manifest; other.ID() != m.ID() {
			return nil, fmt.Errorf("%w with the manifest: %s is of another mixnet, %s; the manifest is for %s", ErrDisagree, path, other.Fingerprint(), m.Fingerprint())
		}
		unfinished = append(unfinished, s)
	}
	for {
		var longer []*source
		var first []byte
		for _, s := range unfinished {
			switch message, err := s.next(ctx); {
			case errors.Is(err, io.EOF):
			case err != nil:
				return nil, err
			case longer != nil && !bytes.Equal(message, first):
				return nil, fmt.Errorf("%w: message %d of %s is not that of %s, so the board showed them different logs, or one was forged",
					ErrDisagree, s.messages, s.path, longer[0].path)
			default:
				longer, first = append(longer, s), message
			}
		}
		if longer == nil {
			return unfinished[0], nil
		}
		unfinished = longer
	}
}
