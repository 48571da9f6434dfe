package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const DefaultManifest = "mixnet.tmix"

// An App is one run of tmix.
type App struct {
	Version string
	Stdin   *os.File
	Stdout  *os.File // for results only
	Console *Console // standard error
	Logger  hclog.Logger

	// The flags that every command takes.
	HomeDir        string
	manifestFile   string // empty unless the user named one
	boards         []string
	timeout        time.Duration
	JSON, Raw      bool
	noCache        bool
	logJSON        bool
	logLevel       string
	tlsCA          string
	PassphraseFile string

	stdinTaken bool
	closers    []func() error
	// UntilStopped is set by a command for which a signal is the normal end.
	UntilStopped atomic.Bool
}

func NewApp(stdin, stdout, stderr *os.File) *App {
	return &App{Stdin: stdin, Stdout: stdout, Console: newConsole(stderr), Logger: hclog.NewNullLogger()}
}

func (a *App) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&a.HomeDir, "home", "", "the party's home `folder` (or TMIX_HOME)")
	flags.StringVar(&a.manifestFile, "manifest", "", "the mixnet's manifest `file` (or TMIX_MANIFEST; default "+DefaultManifest+")")
	flags.StringSliceVar(&a.boards, "board", nil, "the board's `address`, nats://HOST:PORT; several for a cluster (or TMIX_BOARD)")
	flags.DurationVar(&a.timeout, "timeout", 0, "give up after this long, such as 10s (default: wait on)")
	flags.BoolVar(&a.JSON, "json", false, "print results as JSON")
	flags.BoolVar(&a.Raw, "raw", false, "print CSV cells exactly, even those that a spreadsheet would run")
	flags.BoolVar(&a.noCache, "no-cache", false, "read the board from its start, and use and keep no checkpoint")
	flags.BoolVar(&a.logJSON, "log-json", false, "write standard error as JSON lines")
	flags.StringVar(&a.logLevel, "log-level", "info", "the least `level` to log: trace, debug, info, warn, error or off")
	flags.StringVar(&a.tlsCA, "tls-ca", "", "insist on TLS to the board, and trust the certificates in this PEM `file` (or TMIX_TLS_CA)")
	flags.StringVar(&a.PassphraseFile, "passphrase-file", "", "read the home's passphrase from this `file` (or TMIX_PASSPHRASE_FILE)")
}

// Prepare runs once the flags are parsed, before any command.
func (a *App) Prepare(cmd *cobra.Command) error {
	a.HomeDir = cmp.Or(a.HomeDir, os.Getenv("TMIX_HOME"))
	a.manifestFile = cmp.Or(a.manifestFile, os.Getenv("TMIX_MANIFEST"))
	a.tlsCA = cmp.Or(a.tlsCA, os.Getenv("TMIX_TLS_CA"))
	a.PassphraseFile = cmp.Or(a.PassphraseFile, os.Getenv("TMIX_PASSPHRASE_FILE"))
	if env := os.Getenv("TMIX_BOARD"); len(a.boards) == 0 && env != "" {
		if err := cmd.Flags().Set("board", env); err != nil {
			return fmt.Errorf("TMIX_BOARD: %w", err)
		}
	}
	if a.timeout < 0 {
		return errors.New("--timeout cannot be negative")
	}
	level := hclog.LevelFromString(a.logLevel)
	if level == hclog.NoLevel {
		return fmt.Errorf("unknown --log-level %q: use trace, debug, info, warn, error or off", a.logLevel)
	}
	if a.logJSON {
		a.Console.useLog(true)
	}
	a.Logger = a.Console.logger(level)
	return nil
}

// BecomeService marks a command that runs until it is stopped: it logs with
// the time of day, and a signal ends it with status 0.
func (a *App) BecomeService() {
	a.UntilStopped.Store(true)
	a.Console.useLog(a.logJSON)
}

// EndService takes the error with which the named service ended, and says why
// where that was a signal or --timeout.
func (a *App) EndService(name string, err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w; without --timeout, %s runs until it is stopped", err, name)
	} else if errors.Is(err, context.Canceled) {
		a.Logger.Info("stopping")
	}
	return err
}

// WithTimeout bounds ctx by --timeout, if that was given.
func (a *App) WithTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if a.timeout > 0 {
		return context.WithTimeout(ctx, a.timeout)
	}
	return context.WithCancel(ctx)
}

// input returns standard input for a reader of path, unless path is "-" and
// another has used it up.
func (a *App) input(path string) (io.Reader, error) {
	if path == "-" {
		if a.stdinTaken {
			return nil, errors.New("standard input can be read only once, and is named twice")
		}
		a.stdinTaken = true
		if IsTerminal(a.Stdin) {
			a.Console.Say("reading standard input, until its end (Ctrl-D)")
		}
	}
	return a.Stdin, nil
}

// AtEnd has something released when the command returns.
func (a *App) AtEnd(release func() error) { a.closers = append(a.closers, release) }

func (a *App) cleanUp() {
	for _, release := range slices.Backward(a.closers) {
		if err := release(); err != nil {
			a.Logger.Debug("cleaning up", "error", err)
		}
	}
	a.closers = nil
}
