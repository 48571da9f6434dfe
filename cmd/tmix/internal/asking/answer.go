package asking

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func AnswerCommand(a *cli.App) *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:   "answer [ID]",
		Short: "Fetch the answer to an earlier query, or list one's queries (querier)",
		Long: `Print the answer to one of this querier's queries, waiting for it if need be. It
spends nothing. ID is the query's id, or enough of its start to tell it from the
others. Without ID, list the queries.`,
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(0, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return fetchAnswer(ctx, a, args, from) }),
	}
	cli.AddFromFlag(cmd, &from)
	return cmd
}

func openQuerier(ctx context.Context, a *cli.App) (*querier.Querier, error) {
	config, err := a.Party(wire.Querier)
	if err != nil {
		return nil, err
	}
	return joinQuerier(ctx, a, config)
}

// readingQuerier reads the copy from, or the board if that is empty.
func readingQuerier(ctx context.Context, a *cli.App, from string) (*querier.Querier, error) {
	if from == "" {
		return openQuerier(ctx, a)
	}
	source, err := a.OpenSource(from)
	if err != nil {
		return nil, err
	}
	home, err := a.OpenHome()
	if err != nil {
		return nil, err
	}
	return querier.Revisit(ctx, a.Config(source.Manifest, home), source.Source)
}

func fetchAnswer(ctx context.Context, a *cli.App, args []string, from string) error {
	q, err := readingQuerier(ctx, a, from)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		queries := q.Queries()
		header := []string{"id", "kind", "proof", "asked_rows", "classes", "state", "revealed", "reason"}
		return a.PrintTable(header, len(queries), func(i int) []string {
			query := queries[i]
			return []string{
				query.ID.String(), query.Kind, string(query.Proof), strconv.Itoa(query.Asked), strconv.Itoa(query.Classes),
				string(query.State), strconv.FormatBool(query.Revealed != nil), query.Reason,
			}
		})
	}
	query, err := q.Find(args[0])
	if err != nil {
		return err
	}
	a.Console.Say("query %s", query.ID)
	return awaitAnswer(ctx, a, q, query.ID, query.Proof)
}
