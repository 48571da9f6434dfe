package cli

import (
	"bufio"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// AddYesFlag adds the flag that skips [App.Confirm].
func AddYesFlag(cmd *cobra.Command, yes *bool) {
	cmd.Flags().BoolVarP(yes, "yes", "y", false, "do not ask")
}

// Confirm asks before a step that cannot be undone, unless yes is set or there is
// no terminal, so that no script ever waits. kept says what stays as it is otherwise.
func (a *App) Confirm(ctx context.Context, yes bool, warning, kept string) error {
	if yes || !IsTerminal(a.Stdin) || !IsTerminal(a.Console.file) {
		return nil
	}
	return a.Insist(ctx, warning, kept)
}

// Insist is like [App.Confirm], but reads the answer even from a pipe.
func (a *App) Insist(ctx context.Context, warning, kept string) error {
	a.Console.EndProgress()
	a.Console.Say("%s Type yes to go on.", warning)
	verdict := make(chan error, 1)
	go func() {
		answer, err := bufio.NewReader(a.Stdin).ReadString('\n')
		switch answer = strings.ToLower(strings.TrimSpace(answer)); {
		case answer == "" && err != nil:
			verdict <- fmt.Errorf("no answer, so %s; a script can pass --yes", kept)
		case answer != "yes" && answer != "y":
			verdict <- Refused("the answer was not yes, so %s", kept)
		default:
			verdict <- nil
		}
	}()
	select {
	case err := <-verdict:
		return err
	case <-ctx.Done():
		return fmt.Errorf("no answer, so %s: %w", kept, ctx.Err())
	}
}
