package auditing

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

func AuditCommand(a *cli.App) *cobra.Command {
	var from, html string
	cmd := &cobra.Command{
		Use:   "audit",
		Short: "Replay and check everything, and name any party at fault",
		Long: `Check every signature, running hash, proof and policy decision on the board, or in
an archive. It needs no home and takes nothing on trust. The exit status is 1 if
any party is at fault.`,
		Example: "  tmix audit --from board.log --html report.html",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return audit(ctx, a, from, html) }),
	}
	cli.AddFromFlag(cmd, &from)
	cmd.Flags().StringVar(&html, "html", "", "also write the report as a web page to this `file`")
	return cmd
}

func audit(ctx context.Context, a *cli.App, from, html string) error {
	if html != "" {
		if cli.SameFile(html, from) || cli.SameFile(html, a.ManifestPath()) {
			return fmt.Errorf("--html would overwrite %s, which the audit reads", html)
		}
		if err := cli.CheckDestination(html, true); err != nil {
			return err
		}
	}
	source, err := a.OpenSource(from)
	if err != nil {
		return err
	}
	machine, err := agent.Audit(ctx, a.Config(source.Manifest, nil), source)
	if err != nil {
		return err
	}
	result := view.NewAudit(machine)
	err = a.Print(result, result.Text())
	if err == nil && html != "" {
		if err = cli.WriteFile(html, true, func(w io.Writer) error { return page.Write(w, machine) }); err == nil {
			a.Console.Say("wrote %s", html)
		}
	}
	if !result.OK {
		return errors.Join(cli.CheckFailed("the audit found %s", view.Counted(result.FaultCount, "fault")), err)
	}
	return err
}
