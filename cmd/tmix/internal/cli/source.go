package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A Source is a mixnet's log, for a command that only reads: the board, or an archive or mirror.
type Source struct {
	board.Source
	Manifest *wire.Manifest
	Archive  bool
}

func AddFromFlag(cmd *cobra.Command, from *string) {
	cmd.Flags().StringVar(from, "from", "", "read this archive from tmix export, or this mirror's folder, and not the board (a `path`)")
}

// OpenSource opens the archive from, or the board if that is empty. It does not dial yet.
func (a *App) OpenSource(from string) (*Source, error) {
	if from == "" {
		manifest, err := a.LoadManifest()
		if err != nil {
			return nil, err
		}
		log, err := a.Board(manifest, nil)
		return &Source{Source: log, Manifest: manifest}, err
	}
	archive, err := a.openArchive(from)
	if err != nil {
		return nil, err
	}
	manifest := archive.Manifest()
	a.ShowFingerprint(manifest)
	if a.manifestFile != "" {
		trusted, err := ReadManifest(a.manifestFile)
		if err != nil {
			return nil, err
		}
		if trusted.ID() != manifest.ID() {
			return nil, CheckFailed("%s is an archive of another mixnet: its fingerprint is %s, and that of %s is %s",
				from, manifest.Fingerprint(), a.manifestFile, trusted.Fingerprint())
		}
	}
	return &Source{Source: archive, Manifest: manifest, Archive: true}, nil
}

// Follow returns a reader of the source that skips an instance and all after
// it. If a home is at hand, it is spared the proofs which that party has verified.
// It may follow what it was to skip, so no output may depend on that.
func (a *App) Follow(s *Source, skip string) (follower *agent.Follower, err error) {
	config := a.Config(s.Manifest, nil)
	if config.Checkpoints != nil {
		config.Checkpoints.Borrow = true
	}
	if a.HomeDir != "" {
		if config.Home, err = agent.OpenHome(a.HomeDir, nil); err == nil {
			follower, err = agent.Follow(config, s.Source, skip)
		}
		if err != nil {
			a.Logger.Debug("reading without the home's journal", "cause", err)
		}
	}
	if follower == nil {
		config.Home = nil
		if follower, err = agent.Follow(config, s.Source, skip); err != nil {
			return nil, err
		}
	}
	a.CheckpointAtEnd(follower)
	return follower, nil
}

// Read lets a reader go as far as it needs. Of an archive it then checks the
// rest, since nothing in it may be trusted before its trailer.
func (a *App) Read(ctx context.Context, s *Source, skip string, asFarAs func(*agent.Follower) error) (*agent.Follower, error) {
	follower, err := a.Follow(s, skip)
	if err != nil {
		return nil, err
	}
	err = asFarAs(follower)
	for s.Archive {
		if _, end := s.Next(ctx); errors.Is(end, io.EOF) {
			break
		} else if end != nil {
			return nil, end
		}
	}
	return follower, err
}

// UntilMixed reads as far as the outputs. It waits for them only if told to.
func UntilMixed(ctx context.Context, follower *agent.Follower, wait bool) error {
	if wait {
		return follower.Await(ctx, protocols.Mix)
	}
	mix := func() protocols.Status { return follower.Machine().Status(protocols.Mix) }
	ended, err := follower.ReadUntil(ctx, func() bool { return mix().State.Ended() })
	switch {
	case err != nil:
		return err
	case !ended:
		return Refused("there are no outputs yet, as the mix is not done: %s", mix())
	}
	return agent.Outcome(mix())
}

// ReadOutputs returns the verified outputs.
func (a *App) ReadOutputs(ctx context.Context, s *Source, wait bool) ([]protocols.Output, error) {
	follower, err := a.Read(ctx, s, protocols.Preparation, func(f *agent.Follower) error { return UntilMixed(ctx, f, wait) })
	if err != nil {
		return nil, err
	}
	outputs, _ := follower.Machine().Outputs()
	return outputs, nil
}
