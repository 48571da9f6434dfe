package asking

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
)

func RevealCommand(a *cli.App) *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "reveal ID",
		Short: "Make a label query's answer public, for anyone to check (querier)",
		Long: `Post the key to the answer of a query that was asked with --proof label or
--count. tmix audit then shows that answer as verified. It cannot be undone, so
it first shows what would become public, and on a terminal it asks.`,
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return reveal(ctx, a, args[0], yes) }),
	}
	cli.AddYesFlag(cmd, &yes)
	return cmd
}

func reveal(ctx context.Context, a *cli.App, id string, yes bool) error {
	q, err := openQuerier(ctx, a)
	if err != nil {
		return err
	}
	query, err := q.Find(id)
	if err != nil {
		return err
	}
	if query.Revealed == nil && query.Proof != protocols.BySignature { // or else Reveal posts nothing
		err := q.Show(ctx, query.ID, func(result *querier.Result) error {
			a.Console.Note(preview(result, query.Proof)...)
			for _, words := range q.Shows("everyone", query.ID) {
				a.Console.Warn("it " + words)
			}
			return a.Confirm(ctx, yes, "This cannot be undone.", "the answer stays private")
		})
		if err != nil {
			return err
		}
	}
	if err := q.Reveal(ctx, query.ID); err != nil {
		return err
	}
	return a.Print(map[string]any{"id": query.ID, "revealed": true},
		new(view.Text).Line("the answer to query %s is public, and tmix audit shows it", query.ID))
}

func preview(result *querier.Result, proof protocols.Proof) []string {
	const mostShown = 20
	asked := english.Counted(len(result.Keys), "row")
	if proof == protocols.ByCount {
		return []string{fmt.Sprintf("Revealing makes this public: the count is %d, of the %s asked about.", result.Count, asked)}
	}
	lines := []string{"Revealing makes this public, for " + asked + ":"}
	for i := range min(len(result.Keys), mostShown) {
		lines = append(lines, fmt.Sprintf("  %s %s: %s", result.Key, result.Keys[i], result.Answers[i]))
	}
	if more := len(result.Keys) - mostShown; more > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more, which tmix answer prints", more))
	}
	return lines
}
