package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/asking"
	"github.com/tracemix/tmix/cmd/tmix/internal/auditing"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/hosting"
	"github.com/tracemix/tmix/cmd/tmix/internal/serving"
	"github.com/tracemix/tmix/cmd/tmix/internal/setup"
	"github.com/tracemix/tmix/cmd/tmix/internal/submitting"
	"github.com/tracemix/tmix/cmd/tmix/internal/trying"
)

// commands lists every command, in the order of tmix --help.
func commands(a *cli.App) []*cobra.Command {
	return []*cobra.Command{
		trying.DemoCommand(a),
		trying.BenchCommand(a),
		setup.KeygenCommand(a),
		setup.PassphraseCommand(a),
		setup.InitCommand(a),
		setup.ManifestCommand(a),
		setup.CheckCommand(a),
		hosting.BoardCommand(a),
		setup.RejoinCommand(a),
		serving.ServeCommand(a),
		submitting.EncryptCommand(a),
		submitting.SubmitCommand(a),
		submitting.WithdrawCommand(a),
		setup.CloseCommand(a),
		serving.ApproveCommand(a),
		serving.DenyCommand(a),
		auditing.StatusCommand(a),
		auditing.InputsCommand(a),
		auditing.OutputsCommand(a),
		auditing.TallyCommand(a),
		auditing.AuditCommand(a),
		auditing.ExportCommand(a),
		hosting.MirrorCommand(a),
		auditing.CompareCommand(a),
		asking.RiskCommand(a),
		asking.TraceCommand(a),
		asking.AnswerCommand(a),
		asking.RevealCommand(a),
		setup.RetireCommand(a),
		newVersionCommand(a),
	}
}

func newRootCommand(a *cli.App) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "tmix",
		Short: "A traceable mixnet",
		Long: `tmix mixes encrypted rows so that nobody can link an input to its output, proves
that it did so honestly, and answers the questions about those links that a
policy allows.

Exit status: 0 done; 1 a check failed or a party is at fault; 2 bad usage or
input; 3 refused; 4 timed out or board unreachable.`,
		Version:           a.Version,
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return a.Prepare(cmd) },
	}
	root.SetFlagErrorFunc(cli.UsageError)
	a.AddFlags(root.PersistentFlags())
	cli.CompleteWith(root, "log-level", "trace", "debug", "info", "warn", "error", "off")
	for _, cmd := range commands(a) {
		if cmd.GroupID != "" && !root.ContainsGroup(cmd.GroupID) {
			root.AddGroup(&cobra.Group{ID: cmd.GroupID, Title: cmd.GroupID + ":"})
		}
		root.AddCommand(cmd)
	}
	return root
}

func execute(ctx context.Context, a *cli.App, args []string) error {
	root := newRootCommand(a)
	root.SetArgs(spreadLists(args, "--server", "--submitter", "--querier"))
	root.SetOut(a.Stdout)
	root.SetErr(a.Console)
	addCompletion(root)
	return root.ExecuteContext(ctx)
}

// spreadLists rewrites "--server a b" as "--server a --server b" for the given
// flags, so that a shell's wildcard can follow them.
func spreadLists(args []string, flags ...string) []string {
	spread := []string{} // never nil, which cobra takes to mean os.Args
	list, hasValue := "", false
	for _, arg := range args {
		switch {
		case strings.HasPrefix(arg, "-"):
			var name string
			name, _, hasValue = strings.Cut(arg, "=")
			if list = name; !slices.Contains(flags, name) {
				list = ""
			}
		case list != "" && hasValue:
			spread = append(spread, list)
		default:
			hasValue = true
		}
		spread = append(spread, arg)
	}
	return spread
}
