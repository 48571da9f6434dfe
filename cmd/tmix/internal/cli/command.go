package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
)

// CompleteWith makes a shell offer these values for a flag, and not file names.
func CompleteWith(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// The sections of tmix --help.
const (
	GroupSetUp   = "Setting up"
	GroupMix     = "Mixing"
	GroupTrace   = "Tracing"
	GroupInspect = "Reading and checking"
	GroupTry     = "Trying it out"
)

// Run makes a command's RunE. The context ends with --timeout, or on a signal.
func (a *App) Run(do func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		ctx, cancel := a.WithTimeout(cmd.Context())
		defer cancel()
		defer a.cleanUp()
		return do(ctx, args)
	}
}

// Takes checks the number of a command's arguments.
func Takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return UsageError(cmd, fmt.Errorf("an argument is missing: %s", cmd.UseLine()))
		case most == 0 && len(args) == 1 && cmd.Flags().Lookup("from") != nil:
			return UsageError(cmd, fmt.Errorf("unexpected argument %q: to read an archive, write --from %[1]s", args[0]))
		case len(args) > most:
			return UsageError(cmd, fmt.Errorf("unexpected argument %q: %s", args[most], cmd.UseLine()))
		}
		return nil
	}
}

func UsageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}
