package auditing

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

type auditFlags struct {
	from, html, head string
	roll             *string

	paper, key string
	ignoreForm bool
	table      table.Options
}

func AuditCommand(a *cli.App) *cobra.Command {
	var f auditFlags
	cmd := &cobra.Command{
		Use:   "audit",
		Short: "Replay and check everything, and name any party at fault",
		Long: `Check every signature, running hash, proof and policy decision on the board, or in
an archive. It needs no home and takes nothing on trust. The exit status is 1 if
any party is at fault, or a post is missing. A log that merely stops early can
pass, unless --head names a running hash that it must reach.`,
		Example: `  tmix audit --from board.log --html report.html
  tmix audit --from board.log --html report.html --paper paper.csv --key ballot`,
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return audit(ctx, a, f) }),
	}
	cli.AddFromFlag(cmd, &f.from)
	cli.AddRollFlag(cmd, &f.roll, "fail unless every accepted id is in the first column of this `table`")
	flags := cmd.Flags()
	flags.StringVar(&f.html, "html", "", "also write the report as a web page to this `file`")
	flags.Func("head", "fail unless the log reaches this running `hash`", func(value string) error {
		// A script's empty variable must not turn the check off.
		if f.head = strings.ToLower(strings.TrimSpace(value)); new(wire.Hash).UnmarshalText([]byte(f.head)) != nil {
			return errors.New("give all 64 hexadecimal digits, which tmix audit prints on its line Head")
		}
		return nil
	})
	flags.StringVar(&f.paper, "paper", "", "on the web page, compare the outputs with the paper records in this `table`")
	flags.StringVar(&f.key, "key", "", "the record `column` that ties an output to its paper record")
	flags.BoolVar(&f.ignoreForm, "ignore-form", false, "let paper records differ in case, spacing or Unicode form")
	f.table.AddFlags(flags)
	return cmd
}

func audit(ctx context.Context, a *cli.App, f auditFlags) error {
	if err := f.check(a); err != nil {
		return err
	}
	source, err := a.OpenSource(f.from)
	if err != nil {
		return err
	}
	records, err := f.readPaper(a, source.Manifest)
	if err != nil {
		return err
	}
	rollOptions := f.table
	if f.paper != "" {
		rollOptions = f.table.Beside()
	}
	roll, err := a.ReadRoll(f.roll, source.Manifest, rollOptions)
	if err != nil {
		return err
	}
	machine, err := agent.Audit(ctx, a.Config(source.Manifest, nil), source.Source)
	if err != nil {
		return err
	}
	result := view.NewAudit(machine)
	if head := new(wire.Hash); head.UnmarshalText([]byte(f.head)) == nil {
		result.Demand(view.Announced{Head: *head, Reached: machine.Passed(*head)})
	}
	if roll != nil {
		result.NoteStrangers(strangers(machine, roll))
	}
	err = a.Print(result, result.Text())
	if err == nil && f.html != "" {
		facts := page.Gather(machine, result, nil)
		facts.Paper = records
		shown := facts.View()
		if err = cli.WriteFile(f.html, true, shown.WriteAudit); err == nil {
			a.Console.Say("wrote %s", f.html)
		}
		if shown.Paper != nil && shown.Paper.Summary != "" {
			a.Console.Warn(shown.Paper.Summary)
		} else if records != nil && shown.Paper == nil {
			a.Console.Warn("there are no outputs to compare with " + f.paper)
		}
	}
	if !result.OK {
		return errors.Join(cli.CheckFailed("the audit found %s", result.Failure()), err)
	}
	return err
}

func strangers(m *protocols.Machine, roll *cli.Roll) (ids []string) {
	for _, row := range m.Submitted() {
		if view.IsAccepted(row) && roll.Lacks(row.ID) {
			ids = append(ids, row.ID)
		}
	}
	return ids
}

// check finds bad usage before the long work starts.
func (f auditFlags) check(a *cli.App) error {
	switch {
	case (f.paper == "") != (f.key == ""):
		return errors.New("--paper and --key go together: the table, and the record column that ties an output to its paper record")
	case f.paper != "" && f.html == "":
		return errors.New("--paper needs --html, whose page shows the comparison; tmix compare prints it as a table")
	case f.html == "":
		return nil
	case cli.SameFile(f.html, f.from) || cli.SameFile(f.html, a.ManifestPath()) || cli.SameFile(f.html, f.paper) ||
		f.roll != nil && cli.SameFile(f.html, *f.roll):
		return fmt.Errorf("--html would overwrite %s, which the audit reads", f.html)
	}
	return cli.CheckDestination(f.html, true)
}

func (f auditFlags) readPaper(a *cli.App, manifest *wire.Manifest) (*page.Paper, error) {
	if f.paper == "" {
		return nil, nil
	}
	t, err := a.ReadTable(f.paper, f.table)
	if err != nil {
		return nil, err
	}
	records, err := paper.Read(t, f.key, manifest.Record)
	// The page is for publishing, so it leaves out the auditor's folders.
	return &page.Paper{Records: records, Name: filepath.Base(t.Name), IgnoreForm: f.ignoreForm}, err
}
