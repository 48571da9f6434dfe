package demo

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// The parties, beside the servers.
const (
	organiser = "demo-organiser"
	submitter = "clerk"
	asker     = "court"
)

// Made reports whether a manifest is that of a demo.
func Made(manifest *wire.Manifest) bool { return manifest.Organiser.Name == organiser }

// A cast is a board and a set of agents in one process. Each party has a home
// and a connection of its own, and hears of the others only through the board.
type cast struct {
	dir      string
	manifest *wire.Manifest
	homes    map[string]*agent.Home
	board    *board.Server
	clients  []*board.Client

	stop    context.CancelCauseFunc
	serving sync.WaitGroup
	closing sync.Once
}

// withCast starts a mixnet in a temporary folder, calls play while its servers
// run, and leaves nothing behind. Of terms, it uses only the threshold and what
// describes the rows. If a server stops, so does play's context, and the error is the server's.
func withCast(ctx context.Context, terms wire.Terms, policyText string, servers int, play func(context.Context, *cast) error) (err error) {
	c := &cast{homes: map[string]*agent.Home{}}
	if c.dir, err = os.MkdirTemp("", "tmix-demo-"); err != nil {
		return err
	}
	caller := ctx
	ctx, c.stop = context.WithCancelCause(ctx)
	defer func() {
		if cause := context.Cause(ctx); err != nil && cause != nil {
			err = cause
		}
		err = errors.Join(err, c.dismiss())
	}()

	if err := c.agree(terms, policyText, servers); err != nil {
		return err
	}
	options := board.ServerOptions{Store: filepath.Join(c.dir, "board"), Listen: "127.0.0.1:0"}
	if c.board, err = board.Start(ctx, c.manifest, options); err != nil {
		return err
	}
	// An interrupted program may exit before a server ends its computation.
	defer context.AfterFunc(caller, func() { _ = c.clear() })()
	for _, server := range c.manifest.Servers {
		if err := c.serve(ctx, server.Name); err != nil {
			return err
		}
	}
	return play(ctx, c)
}

// agree does what keygen and init do.
func (c *cast) agree(terms wire.Terms, policyText string, servers int) (err error) {
	names := []string{organiser, submitter, asker}
	for k := range servers {
		names = append(names, fmt.Sprintf("server-%d", k+1))
	}
	var parties []wire.Identity
	for _, name := range names {
		if c.homes[name], err = agent.CreateHome(filepath.Join(c.dir, name), name, nil); err != nil {
			return err
		}
		parties = append(parties, c.homes[name].Signer().Identity())
	}
	terms.Organiser, terms.Submitters, terms.Queriers, terms.Servers = parties[0], parties[1:2], parties[2:3], parties[3:]
	if terms.Threshold == 0 {
		terms.Modulus = residue.DefaultModulus().Bytes()
	}
	if terms.Policy, err = policy.Parse([]byte(policyText), terms); err != nil {
		return err
	}
	c.manifest, err = wire.NewManifest(terms, c.homes[organiser].Signer())
	return err
}

// connect logs a party in to the board. A name with no home can only read.
func (c *cast) connect(ctx context.Context, name string) (agent.Config, *board.Client, error) {
	config := agent.Config{Manifest: c.manifest, Home: c.homes[name]}
	options := board.ClientOptions{URLs: []string{c.board.URL()}}
	if config.Home != nil {
		options.Signer = config.Home.Signer()
	}
	client, err := board.Dial(ctx, c.manifest, options)
	if err == nil {
		c.clients = append(c.clients, client)
	}
	return config, client, err
}

// serve runs a mix-server until the cast is dismissed.
func (c *cast) serve(ctx context.Context, name string) error {
	config, client, err := c.connect(ctx, name)
	if err != nil {
		return err
	}
	c.serving.Go(func() {
		server, err := agent.Join(ctx, config, client, wire.Server)
		if err == nil {
			err = errors.Join(server.Serve(ctx), server.Leave())
		}
		c.stop(fmt.Errorf("%s stopped: %w", name, err))
	})
	return nil
}

func (c *cast) dismiss() error {
	c.stop(nil)
	c.serving.Wait()
	var errs []error
	for _, client := range c.clients {
		errs = append(errs, client.Close())
	}
	return errors.Join(append(errs, c.clear())...)
}

// clear stops the board, and removes its store and every home.
func (c *cast) clear() (err error) {
	c.closing.Do(func() {
		if c.board != nil {
			err = c.board.Close()
		}
	})
	return errors.Join(err, os.RemoveAll(c.dir))
}
