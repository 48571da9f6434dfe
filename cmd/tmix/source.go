package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A source is a mixnet's log, for a command that only reads: the board, or an archive.
type source struct {
	board.Source
	manifest *wire.Manifest
	archive  bool
}

func addFromFlag(cmd *cobra.Command, from *string) {
	cmd.Flags().StringVar(from, "from", "", "read this archive `file` from tmix export, and not the board")
}

// openSource opens the archive from, or the board if that is empty. It does not dial yet.
func (a *app) openSource(from string) (*source, error) {
	if from == "" {
		manifest, err := a.loadManifest()
		if err != nil {
			return nil, err
		}
		log, err := a.board(manifest, nil)
		return &source{Source: log, manifest: manifest}, err
	}
	file, err := a.open(from)
	if err != nil {
		return nil, err
	}
	archive, err := board.OpenArchive(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", from, err)
	}
	manifest := archive.Manifest()
	a.showFingerprint(manifest)
	if a.manifestFile != "" {
		trusted, err := readManifest(a.manifestFile)
		if err != nil {
			return nil, err
		}
		if trusted.ID() != manifest.ID() {
			return nil, checkFailed("%s is an archive of another mixnet: its fingerprint is %s, and that of %s is %s",
				from, manifest.Fingerprint(), a.manifestFile, trusted.Fingerprint())
		}
	}
	return &source{Source: archive, manifest: manifest, archive: true}, nil
}

// follow returns a reader of the source that skips an instance and all after
// it. If a home is at hand, it is spared the proofs which that party has verified.
func (a *app) follow(s *source, skip string) (*agent.Follower, error) {
	if a.homeDir != "" {
		home, err := agent.OpenHome(a.homeDir, nil)
		if err == nil {
			var follower *agent.Follower
			if follower, err = agent.Follow(a.config(s.manifest, home), s, skip); err == nil {
				return follower, nil
			}
		}
		a.logger.Debug("reading without the home's journal", "cause", err)
	}
	return agent.Follow(a.config(s.manifest, nil), s, skip)
}

// read lets a reader go as far as it needs. Of an archive it then checks the
// rest, since nothing in it may be trusted before its trailer.
func (a *app) read(ctx context.Context, s *source, skip string, asFarAs func(*agent.Follower) error) (*agent.Follower, error) {
	follower, err := a.follow(s, skip)
	if err != nil {
		return nil, err
	}
	err = asFarAs(follower)
	for s.archive {
		if _, end := s.Next(ctx); errors.Is(end, io.EOF) {
			break
		} else if end != nil {
			return nil, end
		}
	}
	return follower, err
}

// untilMixed reads as far as the outputs. It waits for them only if told to.
func untilMixed(ctx context.Context, follower *agent.Follower, wait bool) error {
	if wait {
		return follower.Await(ctx, protocols.Mix)
	}
	mix := func() protocols.Status { return follower.Machine().Status(protocols.Mix) }
	ended, err := follower.ReadUntil(ctx, func() bool { return mix().State.Ended() })
	switch {
	case err != nil:
		return err
	case !ended:
		return refused("there are no outputs yet, as the mix is not done: %s", mix())
	}
	return agent.Outcome(mix())
}

// readOutputs returns the verified outputs.
func (a *app) readOutputs(ctx context.Context, s *source, wait bool) ([]protocols.Output, error) {
	follower, err := a.read(ctx, s, protocols.Preparation, func(f *agent.Follower) error { return untilMixed(ctx, f, wait) })
	if err != nil {
		return nil, err
	}
	outputs, _ := follower.Machine().Outputs()
	return outputs, nil
}
