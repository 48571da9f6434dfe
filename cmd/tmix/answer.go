package main

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func newAnswerCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "answer [ID]",
		Short: "Fetch the answer to an earlier query, or list one's queries (querier)",
		Long: `Print the answer to one of this querier's queries, waiting for it if need be. It
spends nothing. ID is the query's id, or enough of its start to tell it from the
others. Without ID, list the queries.`,
		GroupID: groupTrace,
		Args:    takes(0, 1),
		RunE:    a.run(a.answer),
	}
}

func newRevealCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "reveal ID",
		Short: "Make a label query's answer public, for anyone to check (querier)",
		Long: `Post the key to the answer of a query that was asked with --proof label or
--count. tmix audit then shows that answer as verified. It cannot be undone.`,
		GroupID: groupTrace,
		Args:    takes(1, 1),
		RunE:    a.run(a.reveal),
	}
}

func (a *app) querier(ctx context.Context) (*querier.Querier, error) {
	config, err := a.party(wire.Querier)
	if err != nil {
		return nil, err
	}
	return a.joinQuerier(ctx, config)
}

func (a *app) answer(ctx context.Context, args []string) error {
	q, err := a.querier(ctx)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		queries := q.Queries()
		header := []string{"id", "kind", "proof", "asked_rows", "classes", "state", "revealed", "reason"}
		return a.printTable(header, len(queries), func(i int) []string {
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
	a.console.say("query %s", query.ID)
	return a.awaitAnswer(ctx, q, query.ID, query.Proof)
}

func (a *app) reveal(ctx context.Context, args []string) error {
	q, err := a.querier(ctx)
	if err != nil {
		return err
	}
	query, err := q.Find(args[0])
	if err != nil {
		return err
	}
	if err := q.Reveal(ctx, query.ID); err != nil {
		return err
	}
	return a.print(map[string]any{"id": query.ID, "revealed": true},
		new(text).line("the answer to query %s is public, and tmix audit shows it", query.ID))
}
