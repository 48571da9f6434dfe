package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

type riskFlags struct {
	inputs, outputs, id, from string
	table                     table.Options
}

func newRiskCommand(a *app) *cobra.Command {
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
		GroupID: groupTrace,
		Args:    takes(1, 1),
		RunE:    a.run(func(ctx context.Context, args []string) error { return a.risk(ctx, args[0], f) }),
	}
	cmd.Flags().StringVar(&f.inputs, "inputs", "", "a plain `table` of the inputs")
	cmd.Flags().StringVar(&f.outputs, "outputs", "", "a plain `table` of the outputs")
	cmd.Flags().StringVar(&f.id, "id", "", "the `column` of --inputs that holds the ids (default: id, or else the row numbers)")
	addFromFlag(cmd, &f.from)
	f.table.AddFlags(cmd.Flags())
	return cmd
}

func (a *app) risk(ctx context.Context, path string, f riskFlags) error {
	plain := f.inputs != "" || f.outputs != ""
	switch {
	case plain && f.from != "":
		return errors.New("--from cannot go with --inputs or --outputs: use an archive or plain tables")
	case f.id != "" && f.inputs == "":
		return errors.New("--id names a column of --inputs, which is missing")
	}
	plan, err := a.readPlan(path, f.table.Encoding)
	if err != nil {
		return err
	}
	if !plain {
		return a.riskOnMixnet(ctx, plan, f.from)
	}
	both, err := a.plainSides(f)
	if err != nil {
		return err
	}
	if err := a.checkPlan(plan, both); err != nil {
		return err
	}
	return a.printRisk(plan, both, nil)
}

func (a *app) riskOnMixnet(ctx context.Context, plan []*planLine, from string) error {
	source, err := a.openSource(from)
	if err != nil {
		return fmt.Errorf("%w\nwith --inputs or --outputs, risk works on plain tables", err)
	}
	both, err := sidesOf(source.manifest)
	if err != nil {
		return err
	}
	if err := a.checkPlan(plan, both); err != nil {
		return err
	}
	follower, err := a.read(ctx, source, protocols.Preparation, func(f *agent.Follower) error {
		if err := untilMixed(ctx, f, false); err != nil {
			return err
		}
		return f.CatchUp(ctx)
	})
	if err != nil {
		return err
	}
	lists, _ := querier.ListsOf(follower.Machine())
	both.fill(lists)
	spent, rules := follower.Machine().Spent(), source.manifest.Policy
	a.console.say("counting the %s already spent; the policy has min_crowd = %d and min_crowd_asked = %d",
		counted(len(spent), "query"), rules.MinCrowd, rules.MinCrowdAsked)
	return a.printRisk(plan, both, spent)
}

func (a *app) printRisk(plan []*planLine, both sides, spent []policy.Query) error {
	var queries []policy.Query
	var origins []string
	for i, query := range spent {
		queries, origins = append(queries, query), append(origins, fmt.Sprintf("spent query %d of %d", i+1, len(spent)))
	}
	for i, line := range plan {
		a.console.progress("choosing rows", i, len(plan))
		chosen, err := line.question.plan(both)
		if err != nil {
			return fmt.Errorf("%s: %w", line.where, err)
		}
		for _, warning := range chosen.Warnings {
			a.console.warn(line.where + ": " + warning)
		}
		if chosen.Plain != nil {
			a.console.say("%s: only one class has rows, so it gives nothing away", line.where)
			continue
		}
		queries, origins = append(queries, chosen.Query), append(origins, fmt.Sprintf("%s: %.200s", line.where, line.text))
	}
	rows := len(both.inputs.Rows)
	crowds, summary := policy.Summarise(rows, queries)
	err := a.printTable([]string{"side", "row", "crowd"}, 2*rows, func(i int) []string {
		if i < rows {
			return []string{"in", rowNumber(i), strconv.Itoa(crowds.Inputs[i])}
		}
		return []string{"out", rowNumber(i - rows), strconv.Itoa(crowds.Outputs[i-rows])}
	})
	if summary.Query < 0 {
		a.console.say("the least crowd is %d: no query narrows any row", summary.Least)
		return err
	}
	a.console.say("the least crowd is %d, of %s, for %s", summary.Least, counted(rows, "row"), describeLeast(summary, both.inputs.Side))
	a.console.say("the query that brought it that low is %s", origins[summary.Query])
	return err
}

// describeLeast names the rows that have the least crowd.
func describeLeast(summary policy.Summary, inputs querier.Side) string {
	var parts []string
	if rows := summary.Inputs; rows != nil {
		ids := listSome(len(rows), 10, func(i int) string { return inputs.KeyOf(rows[i]) })
		parts = append(parts, fmt.Sprintf("%s (id %s)", counted(len(rows), "input"), ids))
	}
	if rows := summary.Outputs; rows != nil {
		parts = append(parts, fmt.Sprintf("%s (row %s)", counted(len(rows), "output"), listRows(rows)))
	}
	return strings.Join(parts, " and ")
}
