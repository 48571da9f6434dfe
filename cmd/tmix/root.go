package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// The sections of tmix --help.
const (
	groupSetUp   = "Setting up"
	groupMix     = "Mixing"
	groupTrace   = "Tracing"
	groupInspect = "Reading and checking"
	groupTry     = "Trying it out"
)

// commands lists every command, in the order of tmix --help.
func commands(a *app) []*cobra.Command {
	return []*cobra.Command{
		newDemoCommand(a),
		newBenchCommand(a),
		newKeygenCommand(a),
		newInitCommand(a),
		newManifestCommand(a),
		newBoardCommand(a),
		newServeCommand(a),
		newEncryptCommand(a),
		newSubmitCommand(a),
		newCloseCommand(a),
		newApproveCommand(a),
		newDenyCommand(a),
		newStatusCommand(a),
		newInputsCommand(a),
		newOutputsCommand(a),
		newAuditCommand(a),
		newExportCommand(a),
		newCompareCommand(a),
		newRiskCommand(a),
		newTraceCommand(a),
		newAnswerCommand(a),
		newRevealCommand(a),
		newRetireCommand(a),
		newVersionCommand(a),
	}
}

func newRootCommand(a *app) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "tmix",
		Short: "A traceable mixnet",
		Long: `tmix mixes encrypted rows so that nobody can link an input to its output, proves
that it did so honestly, and answers the questions about those links that a
policy allows.

Exit status: 0 done; 1 a check failed or a party is at fault; 2 bad usage or
input; 3 refused; 4 timed out or board unreachable.`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return a.prepare(cmd) },
	}
	root.SetFlagErrorFunc(usageError)
	a.addFlags(root.PersistentFlags())
	completeWith(root, "log-level", "trace", "debug", "info", "warn", "error", "off")
	for _, cmd := range commands(a) {
		if cmd.GroupID != "" && !root.ContainsGroup(cmd.GroupID) {
			root.AddGroup(&cobra.Group{ID: cmd.GroupID, Title: cmd.GroupID + ":"})
		}
		root.AddCommand(cmd)
	}
	return root
}

func (a *app) execute(ctx context.Context, args []string) error {
	root := newRootCommand(a)
	root.SetArgs(spreadLists(args, "--server", "--submitter", "--querier"))
	root.SetOut(a.stdout)
	root.SetErr(a.console)
	addCompletion(root)
	return root.ExecuteContext(ctx)
}

// run makes a command's RunE. The context ends with --timeout, or on a signal.
func (a *app) run(do func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		ctx, cancel := a.withTimeout(cmd.Context())
		defer cancel()
		defer a.cleanUp()
		return do(ctx, args)
	}
}

// takes checks the number of a command's arguments.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, fmt.Errorf("an argument is missing: %s", cmd.UseLine()))
		case most == 0 && len(args) == 1 && cmd.Flags().Lookup("from") != nil:
			return usageError(cmd, fmt.Errorf("unexpected argument %q: to read an archive, write --from %[1]s", args[0]))
		case len(args) > most:
			return usageError(cmd, fmt.Errorf("unexpected argument %q: %s", args[most], cmd.UseLine()))
		}
		return nil
	}
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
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
