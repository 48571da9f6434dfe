package asking

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

type riskFlags struct {
	inputs, outputs, id, from string
	table                     table.Options
}

func RiskCommand(a *cli.App) *cobra.Command {
	var f riskFlags
	cmd := &cobra.Command{
		Use:   "risk PLAN",
		Short: "Work out what planned queries could give away",
		Long: `Print each row's crowd: the least number of partners that it could still have,
however the plan's queries are answered. A plan has one query a line, written as
the arguments of tmix trace; # starts a comment.

With --inputs or --outputs it works on plain tables, and needs no mixnet. Without,
it works on the mixed lists, on top of the queries that are already spent.`,
		Example: "  echo 'out --ask row=3,5 --by booth' | tmix risk - --inputs voters.csv",
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return risk(ctx, a, args[0], f) }),
	}
	cmd.Flags().StringVar(&f.inputs, "inputs", "", "a plain `table` of the inputs")
	cmd.Flags().StringVar(&f.outputs, "outputs", "", "a plain `table` of the outputs")
	cmd.Flags().StringVar(&f.id, "id", "", "the `column` of --inputs that holds the ids (default: id, or else the row numbers)")
	cli.AddFromFlag(cmd, &f.from)
	f.table.AddFlags(cmd.Flags())
	return cmd
}

func risk(ctx context.Context, a *cli.App, path string, f riskFlags) error {
	plain := f.inputs != "" || f.outputs != ""
	switch {
	case plain && f.from != "":
		return errors.New("--from cannot go with --inputs or --outputs: use an archive or plain tables")
	case f.id != "" && f.inputs == "":
		return errors.New("--id names a column of --inputs, which is missing")
	}
	plan, err := readPlan(a, path, f.table.Encoding)
	if err != nil {
		return err
	}
	if !plain {
		return riskOnMixnet(ctx, a, plan, f.from)
	}
	both, err := plainSides(a, f)
	if err != nil {
		return err
	}
	if err := checkPlan(a, plan, both); err != nil {
		return err
	}
	return printRisk(a, plan, both, nil, "the querier")
}

func riskOnMixnet(ctx context.Context, a *cli.App, plan []*planLine, from string) error {
	source, err := a.OpenSource(from)
	if err != nil {
		return fmt.Errorf("%w\nwith --inputs or --outputs, risk works on plain tables", err)
	}
	both, err := sidesOf(source.Manifest)
	if err != nil {
		return err
	}
	if err := checkPlan(a, plan, both); err != nil {
		return err
	}
	follower, err := a.Read(ctx, source, protocols.Preparation, func(f *agent.Follower) error {
		if err := cli.UntilMixed(ctx, f, false); err != nil {
			return err
		}
		return f.CatchUp(ctx)
	})
	if err != nil {
		return err
	}
	lists, _ := querier.ListsOf(follower.Machine())
	both.fill(lists)
	who := "the querier"
	if queriers := source.Manifest.Policy.Queriers; len(queriers) == 1 {
		who = queriers[0].Name
	}
	spent, rules := follower.Machine().Spent(), source.Manifest.Policy
	a.Console.Say("counting the %s already spent; the policy has min_crowd = %d and min_crowd_asked = %d",
		english.Counted(len(spent), "query"), rules.MinCrowd, rules.MinCrowdAsked)
	return printRisk(a, plan, both, spent, who)
}

func printRisk(a *cli.App, plan []*planLine, both sides, spent []policy.Query, who string) error {
	lists := querier.Lists{Inputs: both.inputs.Side, Outputs: both.outputs.Side}
	var shown []string
	var queries []policy.Query
	var origins []string
	for i, query := range spent {
		queries, origins = append(queries, query), append(origins, fmt.Sprintf("spent query %d of %d", i+1, len(spent)))
	}
	for i, line := range plan {
		a.Console.Progress("choosing rows", i, len(plan))
		chosen, err := line.question.plan(both)
		if err != nil {
			return fmt.Errorf("%s: %w", line.where, err)
		}
		for _, warning := range chosen.Warnings {
			a.Console.Warn(line.where + ": " + warning)
		}
		if chosen.Plain != nil {
			a.Console.Say("%s: only one class has rows, so it gives nothing away", line.where)
			continue
		}
		for _, words := range lists.Shows(who, chosen.Request) {
			shown = append(shown, line.where+": it "+words)
		}
		queries, origins = append(queries, chosen.Query), append(origins, fmt.Sprintf("%s: %.200s", line.where, line.text))
	}
	if len(queries) > 1 {
		for _, words := range lists.ShowTogether(who, queries) {
			shown = append(shown, "together, the queries "+words)
		}
	}
	rows := len(both.inputs.Rows)
	crowds, summary := policy.Summarise(rows, queries)
	err := a.PrintTable([]string{"side", "row", "crowd"}, 2*rows, func(i int) []string {
		if i < rows {
			return []string{"in", view.RowNumber(i), strconv.Itoa(crowds.Inputs[i])}
		}
		return []string{"out", view.RowNumber(i - rows), strconv.Itoa(crowds.Outputs[i-rows])}
	})
	defer a.Console.Warn(shown...) // last, below the crowds that hide it
	if summary.Query < 0 {
		a.Console.Say("the least crowd is %d: no query narrows any row", summary.Least)
		return err
	}
	a.Console.Say("the least crowd is %d, of %s, for %s", summary.Least, english.Counted(rows, "row"), view.DescribeLeast(summary, both.inputs.Side))
	a.Console.Say("the query that brought it that low is %s", origins[summary.Query])
	return err
}
