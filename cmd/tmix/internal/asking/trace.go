package asking

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func TraceCommand(a *cli.App) *cobra.Command {
	var f questionFlags
	var resume string
	cmd := &cobra.Command{
		Use:   "trace in|out --ask SEL (--set SEL | --by COLS)",
		Short: "Ask what became of some inputs, or where some outputs came from (querier)",
		Long: `trace in asks about inputs, and tells which class of outputs each became. trace out
asks about outputs, and tells which class of inputs each came from. The classes
are a set and the rest (--set), or the groups of some columns (--by).

SEL is all, COL=V1,V2 (quoted as in CSV; id and row are columns too), or @FILE with
ids or row numbers in its first column (@- is standard input).

The policy is checked first, and a refused query spends nothing. The query's id
goes to standard error; tmix answer ID fetches the answer after an interruption.`,
		Example: `  tmix trace out --ask row=3,5 --by booth
  tmix trace in --ask id=V-0017 --set @disputed.csv
  tmix trace in --ask clinic=north --set result=flagged --count`,
		GroupID:   cli.GroupTrace,
		ValidArgs: []string{"in", "out"},
		Args:      cobra.ArbitraryArgs,
		RunE: a.Run(func(ctx context.Context, args []string) error {
			if resume == "" {
				return trace(ctx, a, args, &f)
			}
			if f.ask != nil || f.set != nil || f.by != nil || f.proof != "" || f.count {
				return errors.New("--resume fetches an earlier query's answer, and takes no question")
			}
			return fetchAnswer(ctx, a, []string{resume}, "")
		}),
	}
	f.addFlags(cmd.Flags())
	cli.CompleteWith(cmd, "proof", string(protocols.BySignature), string(protocols.ByLabel))
	cmd.Flags().StringVar(&resume, "resume", "", "fetch the answer to the query with this `id`, as tmix answer does")
	return cmd
}

func trace(ctx context.Context, a *cli.App, args []string, f *questionFlags) error {
	if _, _, err := f.check(args); err != nil {
		return err
	}
	config, err := a.Party(wire.Querier)
	if err != nil {
		return err
	}
	both, err := sidesOf(config.Manifest)
	if err != nil {
		return err
	}
	question, err := readQuestion(a, args, f, both)
	if err != nil {
		return err
	}
	q, err := joinQuerier(ctx, a, config)
	if err != nil {
		return err
	}
	both.fill(q.Lists())
	plan, err := question.plan(both)
	if err != nil {
		return err
	}
	a.Console.Warn(plan.Warnings...)
	if plan.Plain != nil {
		a.Console.Say("only one class has rows, so the answer is plain, and nothing is posted")
		return printResult(a, plan.Plain, plan.Proof)
	}
	earlier := q.Queries()
	id, err := q.Ask(ctx, plan.Request, func(id wire.Hash) { a.Console.Say("query %s", id) })
	if err != nil {
		return err
	}
	if slices.ContainsFunc(earlier, func(query protocols.QueryReport) bool { return query.ID == id }) {
		a.Console.Say("this was asked before, and its answer never shown, so it spends nothing more")
	}
	return awaitAnswer(ctx, a, q, id, plan.Proof)
}

func joinQuerier(ctx context.Context, a *cli.App, config agent.Config) (*querier.Querier, error) {
	log, err := a.Board(config.Manifest, config.Home.Signer())
	if err != nil {
		return nil, err
	}
	q, err := querier.Join(ctx, config, log)
	if err == nil {
		a.AtEnd(q.Leave)
	}
	return q, err
}

func awaitAnswer(ctx context.Context, a *cli.App, q *querier.Querier, id wire.Hash, proof protocols.Proof) error {
	err := q.Show(ctx, id, func(result *querier.Result) error { return printResult(a, result, proof) })
	if cli.IsAny(err, context.DeadlineExceeded, context.Canceled) {
		a.Console.Say("the query stays on the board; tmix answer %s goes on with it, and spends nothing more", id.Short())
	}
	return err
}

func printResult(a *cli.App, result *querier.Result, proof protocols.Proof) error {
	if proof == protocols.ByCount {
		return a.PrintTable([]string{"count"}, 1, func(int) []string { return []string{strconv.Itoa(result.Count)} })
	}
	return a.PrintTable([]string{result.Key, "answer"}, len(result.Keys), func(i int) []string {
		return []string{result.Keys[i], result.Answers[i]}
	})
}
