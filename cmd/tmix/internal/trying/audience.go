package trying

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/demo"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/site"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// An audience takes the demo's paper records. With a server, it also runs a
// real mirror of the demo's board, and that mirror's site.
type audience struct {
	app    *cli.App
	shown  site.Demo
	server *site.Server // nil without --listen

	site   *site.Site
	rests  chan wire.Hash // holds the latest head that the site shows
	failed chan error     // of the mirror while the board is up, or of the server
}

func (a *audience) Arrive(ctx context.Context, stage demo.Stage) error {
	if stage.Paper != nil {
		a.shown.Paper = &page.Paper{Records: stage.Paper, Name: "the demo’s paper ballots"}
	}
	if a.server == nil {
		return nil
	}
	dir, err := os.MkdirTemp("", "tmix-demo-mirror-")
	if err != nil {
		return err
	}
	a.app.AtEnd(func() error { return os.RemoveAll(dir) })
	config := agent.Config{Manifest: stage.Manifest}
	if config.Mirror, err = a.app.OpenMirror(dir, stage.Manifest); err != nil {
		return err
	}
	link := board.NewLink(stage.Manifest, board.ClientOptions{URLs: []string{stage.BoardURL}})
	var keeper *agent.Keeper
	if a.site, keeper, err = site.OfMirror(config, dir, link, &a.shown); err != nil {
		return err
	}
	a.rests, a.failed = make(chan wire.Hash, 1), make(chan error, 2)
	ctx, stop := context.WithCancel(ctx)
	stopped := make(chan struct{})
	a.app.AtEnd(func() error { stop(); <-stopped; return nil })
	go func() { a.failed <- a.server.Serve(a.site) }()
	go func() {
		defer close(stopped)
		if err := errors.Join(keeper.Run(ctx, a.rested), link.Close()); ctx.Err() == nil {
			a.failed <- fmt.Errorf("the demo's mirror: %w", err)
		}
	}()
	return nil
}

func (a *audience) rested(m *protocols.Machine) error {
	a.site.Rested(m)
	select {
	case <-a.rests:
	default:
	}
	_, head := m.Head()
	a.rests <- head
	return nil
}

func (a *audience) Leave(ctx context.Context, head wire.Hash) error {
	for a.server != nil {
		select {
		case shown := <-a.rests:
			if shown == head {
				a.site.End()
				return nil
			}
		case err := <-a.failed:
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// stay keeps the site up, until a signal or --timeout.
func (a *audience) stay(ctx context.Context) error {
	select {
	case err := <-a.failed:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
