package trying

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/demo"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/site"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/render"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const (
	demoArchive = "board.log"
	demoInputs  = "inputs.csv"
	demoOutputs = "outputs.csv"
	demoReport  = "report.html"
)

var demoFiles = []string{cli.DefaultManifest, demoArchive, demoInputs, demoOutputs, demoReport}

// A demoCommand is one run of tmix demo.
type demoCommand struct {
	*cli.App
	servers   int
	threshold cli.ThresholdFlag
	out       string
	columns   cli.ColumnFlags
	address   site.Address

	audience audience
}

// A demoPlay is a demo that is ready to run.
type demoPlay func(context.Context, demo.Options) (*protocols.Machine, error)

func DemoCommand(a *cli.App) *cobra.Command {
	d := &demoCommand{App: a, audience: audience{app: a}}
	cmd := &cobra.Command{
		Use:     "demo [TABLE]",
		GroupID: cli.GroupTry,
		Short:   "Run a whole mixnet on this machine",
		Long: `Runs every party on this machine, over a board on loopback, with every proof made
and checked. It makes up an election in which two booths cheat, and finds them.
Given a table, it mixes that instead, and asks a query of each kind. Either way
it checks the results against the plain rows. With --listen, it shows the run on
the public site, and stays up.`,
		Example: `  tmix demo --listen localhost:8080
  tmix demo --servers 4 --threshold 3 --out run
  tmix demo ballots.csv --id voter --public booth`,
		Args: cli.Takes(0, 1),
		RunE: a.Run(d.do),
	}
	cmd.Flags().IntVar(&d.servers, "servers", 3, "the number of mix-servers")
	d.threshold.AddFlag(cmd.Flags())
	cmd.Flags().StringVar(&d.out, "out", "", "a `folder` in which to keep "+strings.Join(demoFiles, ", "))
	d.address.AddFlags(cmd.Flags())
	d.columns.AddFlags(pflag.NewFlagSet("columns", pflag.ContinueOnError), 2)
	cmd.Flags().AddFlagSet(d.columns.Flags)
	return cmd
}

func (d *demoCommand) do(ctx context.Context, args []string) error {
	if d.servers < wire.MinServers || d.servers > wire.MaxServers {
		return fmt.Errorf("--servers %d: a mixnet has %d to %d servers", d.servers, wire.MinServers, wire.MaxServers)
	}
	var err error
	if d.columns.Threshold, err = d.threshold.For(d.servers); err != nil {
		return err
	}
	play, err := d.choose(args)
	if err != nil {
		return err
	}
	story := &demoStory{console: d.Console, w: d.Stdout}
	if d.JSON {
		story.w = d.Console // which leaves standard output to the audit's report
	}
	options := demo.Options{Servers: d.servers, Threshold: d.columns.Threshold, Story: story, Progress: d.Console.Progress, Audience: &d.audience}
	if err := d.listen(story); err != nil {
		return err
	}

	var audited *protocols.Machine
	last := "Nothing was kept. Add --out DIR for the board, the lists and the audit page."
	if d.out == "" {
		audited, err = play(ctx, options)
	} else {
		audited, err = d.playAndKeep(ctx, play, options, args)
		last = fmt.Sprintf("Open %s, or check it all yourself: tmix audit --from %s", d.path(demoReport), d.path(demoArchive))
	}
	if errors.Is(err, demo.ErrWrong) {
		return cli.CheckFailed("%w", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintf(story, "\n%s\n", render.Safe(last))
	if d.audience.server != nil {
		fmt.Fprintf(story, "The site stays up at %s until you press Ctrl-C. A receipt to try there: %s\n", d.audience.server.URL(), audited.Submitted()[0].Receipt)
	}
	if err = story.err; d.JSON {
		err = d.PrintJSON(view.NewAudit(audited))
	}
	if err != nil || d.audience.server == nil {
		return err
	}
	return d.audience.stay(ctx)
}

// listen takes the site's port, if there is to be one, before the demo starts.
func (d *demoCommand) listen(story io.Writer) (err error) {
	if !d.address.Wanted() {
		return nil
	}
	if d.audience.server, err = site.Listen(d.address, d.Logger); err != nil {
		return err
	}
	d.AtEnd(d.audience.server.Close)
	d.UntilStopped.Store(true)
	_, err = fmt.Fprintf(story, "Watch it on the public site: %s\n\n", d.audience.server.URL())
	return err
}

// choose returns the demo that the arguments ask for, once they are found fit.
func (d *demoCommand) choose(args []string) (play demoPlay, err error) {
	if len(args) == 0 {
		d.columns.Flags.VisitAll(func(flag *pflag.Flag) {
			if flag.Changed {
				err = fmt.Errorf("--%s describes a table, and none is given: tmix demo TABLE", flag.Name)
			}
		})
		d.audience.shown.Caption = "A made-up election"
		return demo.Election, err
	}
	t, err := d.ReadTable(args[0], d.columns.Table)
	if err != nil {
		return nil, err
	}
	terms, err := d.columns.Terms(t)
	if err != nil {
		return nil, err
	}
	rows, err := d.RowsOf(t, &wire.Manifest{Terms: terms}) // rows must fit the terms, whoever signs them
	switch least := max(terms.MinRows, 2); {
	case err != nil:
		return nil, err
	case len(rows) < least:
		return nil, fmt.Errorf("too few rows to mix: %s has %d, and the minimum is %d", t.Name, len(rows), least)
	case len(rows) > terms.MaxRows:
		return nil, fmt.Errorf("too many rows: %s has %d, and --max-rows is %d", t.Name, len(rows), terms.MaxRows)
	}
	d.Console.Warn(cli.ForgottenID(t, terms)...)
	d.Console.Warn(t.PrivacyWarnings(cli.LayoutOf(terms), 1)...)
	d.audience.shown.Caption = "A demo of " + filepath.Base(t.Name)
	return func(ctx context.Context, options demo.Options) (*protocols.Machine, error) {
		return demo.Table(ctx, options, terms, rows)
	}, nil
}

// playAndKeep fills the folder of --out, but only once the demo has gone well.
func (d *demoCommand) playAndKeep(ctx context.Context, play demoPlay, options demo.Options, tables []string) (m *protocols.Machine, err error) {
	if err := d.checkFolder(tables); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(d.out, 0o755); err != nil {
		return nil, err
	}
	if err := cli.WriteFile(d.path(demoArchive), true, func(w io.Writer) error {
		options.Archive = w
		m, err = play(ctx, options)
		return err
	}); err != nil {
		return nil, err
	}
	inputs, _ := m.Inputs()
	outputs, _ := m.Outputs()
	facts := page.Gather(m, view.NewAudit(m), nil)
	facts.Caption, facts.Paper = d.audience.shown.Caption, d.audience.shown.Paper
	return m, errors.Join(
		cli.WriteBytes(d.path(cli.DefaultManifest), true, m.Manifest().Encode()),
		d.keepList(demoInputs, view.ListInputs(m.Manifest(), inputs)),
		d.keepList(demoOutputs, view.ListOutputs(m.Manifest(), outputs)),
		cli.WriteFile(d.path(demoReport), true, facts.View().WriteAudit),
	)
}

func (d *demoCommand) path(name string) string { return filepath.Join(d.out, name) }

func (d *demoCommand) keepList(name string, list view.Listing) error {
	return cli.WriteFile(d.path(name), true, func(w io.Writer) error { return list.Write(w, render.Options{Raw: d.Raw}) })
}

// checkFolder refuses to replace any file but an earlier demo's.
func (d *demoCommand) checkFolder(tables []string) error {
	manifest, err := cli.ReadManifest(d.path(cli.DefaultManifest))
	earlierDemo := err == nil && demo.Made(manifest)
	for _, name := range demoFiles {
		path := d.path(name)
		if slices.ContainsFunc(tables, func(table string) bool { return cli.SameFile(table, path) }) {
			return fmt.Errorf("%s is the table, and would be replaced: give --out another folder", path)
		}
		if _, err := os.Stat(path); err == nil && !earlierDemo {
			return fmt.Errorf("%s exists, and no demo wrote it: give --out another folder", path)
		}
	}
	return nil
}

// A demoStory shares a terminal with the progress bar, and remembers a failed write.
type demoStory struct {
	console *cli.Console
	w       io.Writer
	err     error
}

func (s *demoStory) Write(text []byte) (n int, err error) {
	if s.err == nil {
		s.console.EndProgress()
		n, s.err = s.w.Write(text)
	}
	return n, s.err
}
