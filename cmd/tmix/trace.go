package main

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

func newTraceCommand(a *app) *cobra.Command {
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
		GroupID:   groupTrace,
		ValidArgs: []string{"in", "out"},
		Args:      cobra.ArbitraryArgs,
		RunE: a.run(func(ctx context.Context, args []string) error {
			if resume == "" {
				return a.trace(ctx, args, &f)
			}
			if f.ask != nil || f.set != nil || f.by != nil || f.proof != "" || f.count {
				return errors.New("--resume fetches an earlier query's answer, and takes no question")
			}
			return a.answer(ctx, []string{resume})
		}),
	}
	f.addFlags(cmd.Flags())
	completeWith(cmd, "proof", string(protocols.BySignature), string(protocols.ByLabel))
	cmd.Flags().StringVar(&resume, "resume", "", "fetch the answer to the query with this `id`, as tmix answer does")
	return cmd
}

func (a *app) trace(ctx context.Context, args []string, f *questionFlags) error {
	if _, _, err := f.check(args); err != nil {
		return err
	}
	config, err := a.party(wire.Querier)
	if err != nil {
		return err
	}
	both, err := sidesOf(config.Manifest)
	if err != nil {
		return err
	}
	question, err := a.readQuestion(args, f, both)
	if err != nil {
		return err
	}
	q, err := a.joinQuerier(ctx, config)
	if err != nil {
		return err
	}
	both.fill(q.Lists())
	plan, err := question.plan(both)
	if err != nil {
		return err
	}
	a.console.warn(plan.Warnings...)
	if plan.Plain != nil {
		a.console.say("only one class has rows, so the answer is plain, and nothing is posted")
		return a.printResult(plan.Plain, plan.Proof)
	}
	id, err := q.Ask(ctx, plan.Request, func(id wire.Hash) { a.console.say("query %s", id) })
	if err != nil {
		return err
	}
	return a.awaitAnswer(ctx, q, id, plan.Proof)
}

func (a *app) joinQuerier(ctx context.Context, config agent.Config) (*querier.Querier, error) {
	log, err := a.board(config.Manifest, config.Home.Signer())
	if err != nil {
		return nil, err
	}
	q, err := querier.Join(ctx, config, log)
	if err == nil {
		a.atEnd(q.Leave)
	}
	return q, err
}

func (a *app) awaitAnswer(ctx context.Context, q *querier.Querier, id wire.Hash, proof protocols.Proof) error {
	result, err := q.Answer(ctx, id)
	if err != nil {
		if isAny(err, context.DeadlineExceeded, context.Canceled) {
			a.console.say("the query stays on the board; tmix answer %s goes on with it, and spends nothing more", id.Short())
		}
		return err
	}
	return a.printResult(result, proof)
}

func (a *app) printResult(result *querier.Result, proof protocols.Proof) error {
	if proof == protocols.ByCount {
		return a.printTable([]string{"count"}, 1, func(int) []string { return []string{strconv.Itoa(result.Count)} })
	}
	return a.printTable([]string{result.Key, "answer"}, len(result.Keys), func(i int) []string {
		return []string{result.Keys[i], result.Answers[i]}
	})
}
