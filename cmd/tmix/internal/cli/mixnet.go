package cli

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/wire"
)

func (a *App) ManifestPath() string { return cmp.Or(a.manifestFile, DefaultManifest) }

// LoadManifest reads the manifest, and shows its fingerprint.
func (a *App) LoadManifest() (*wire.Manifest, error) {
	manifest, err := ReadManifest(a.ManifestPath())
	if errors.Is(err, fs.ErrNotExist) && a.manifestFile == "" {
		return nil, fmt.Errorf("no manifest: there is no %s here; pass --manifest FILE, or set TMIX_MANIFEST", DefaultManifest)
	}
	if err == nil {
		a.ShowFingerprint(manifest)
	}
	return manifest, err
}

func ReadManifest(path string) (*wire.Manifest, error) {
	data, err := ReadSmallFile(path)
	if err != nil {
		return nil, err
	}
	manifest, err := wire.ParseManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return manifest, nil
}

func (a *App) ShowFingerprint(manifest *wire.Manifest) {
	a.Console.Say("mixnet %s", view.MixnetName(manifest))
}

func (a *App) Config(manifest *wire.Manifest, home *agent.Home) agent.Config {
	return agent.Config{Manifest: manifest, Home: home, Logger: a.Logger, Progress: a.Console.Progress, Checkpoints: a.checkpoints()}
}

func (a *App) checkpoints() *agent.Checkpoints {
	if a.noCache {
		return nil
	}
	cache := os.Getenv("TMIX_CACHE")
	if users, err := os.UserCacheDir(); cache == "" && err == nil {
		cache = filepath.Join(users, "tmix")
	}
	return &agent.Checkpoints{Cache: cache}
}

// CheckpointAtEnd has a reader save what it has verified, once it has printed its result.
func (a *App) CheckpointAtEnd(reader *agent.Follower) {
	a.AtEnd(func() error {
		reader.Checkpoint()
		return nil
	})
}

// Party loads the manifest and the home, which must have the role in it.
func (a *App) Party(role wire.Role) (agent.Config, error) {
	manifest, err := a.LoadManifest()
	if err != nil {
		return agent.Config{}, err
	}
	home, err := a.OpenHome()
	if err != nil {
		return agent.Config{}, err
	}
	return a.Config(manifest, home), home.CheckRole(manifest, role)
}

// Join follows the board as a party that posts, until the command ends.
func (a *App) Join(ctx context.Context, config agent.Config, role wire.Role) (*agent.Agent, error) {
	log, err := a.Board(config.Manifest, config.Home.Signer())
	if err != nil {
		return nil, err
	}
	party, err := agent.Join(ctx, config, log, role)
	if err == nil {
		a.AtEnd(party.Leave)
	}
	return party, err
}

// Board returns the board that the flags name. With no signer, it only reads.
func (a *App) Board(manifest *wire.Manifest, signer *wire.Signer) (*board.Link, error) {
	options := board.ClientOptions{Signer: signer, Logger: a.Logger}
	for _, address := range a.boards {
		if address = strings.TrimSpace(address); address != "" {
			options.URLs = append(options.URLs, address)
		}
	}
	if options.URLs == nil {
		return nil, errors.New("no board: pass --board nats://HOST:PORT, or set TMIX_BOARD")
	}
	if a.tlsCA != "" {
		certificates, err := os.ReadFile(a.tlsCA)
		if err != nil {
			return nil, fmt.Errorf("--tls-ca: %w", err)
		}
		options.TLS = &tls.Config{RootCAs: x509.NewCertPool(), MinVersion: tls.VersionTLS12}
		if !options.TLS.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, fmt.Errorf("--tls-ca: %s holds no certificate in PEM", a.tlsCA)
		}
	}
	// A link dials when it is first used. So whatever can be refused without a
	// board, such as a home that is busy or retired, is refused without waiting for one.
	link := board.NewLink(manifest, options)
	a.AtEnd(link.Close)
	return link, nil
}

// OpenMirror keeps a mirror in dir, until the command ends.
func (a *App) OpenMirror(dir string, manifest *wire.Manifest) (*board.Mirror, error) {
	mirror, err := board.OpenMirror(dir, manifest)
	if err == nil {
		a.AtEnd(mirror.Close)
	}
	return mirror, err
}
