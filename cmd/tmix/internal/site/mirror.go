package site

import (
	"io"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
)

// OfMirror returns a site, and the keeper of config.Mirror, whose folder is
// dir. The caller runs the keeper, and passes what it hears to [Site.Rested].
func OfMirror(config agent.Config, dir string, source board.Source, demo *Demo) (s *Site, keeper *agent.Keeper, err error) {
	link := func() page.Link {
		switch keeper.State() {
		case agent.MirrorLive:
			return page.Following
		case agent.MirrorCatchingUp:
			return page.CatchingUp
		default:
			return page.Lost
		}
	}
	archive := func() (io.ReadCloser, int64, error) { return openArchive(dir) }
	if s, err = New(config.Manifest, Options{Link: link, Archive: archive, Demo: demo}); err != nil {
		return nil, nil, err
	}
	config.Observe = s.Observe
	keeper, err = agent.NewKeeper(config, source)
	return s, keeper, err
}

// openArchive reads the mirror's files as any other process would, so the
// mirror never waits for it.
func openArchive(dir string) (io.ReadCloser, int64, error) {
	held, err := board.OpenCopy(dir)
	if err != nil {
		return nil, 0, err
	}
	stream, size, err := held.Stream()
	if err != nil {
		held.Close()
		return nil, 0, err
	}
	return struct {
		io.Reader
		io.Closer
	}{stream, held}, size, nil
}
