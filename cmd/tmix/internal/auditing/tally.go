package auditing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/alike"
	"github.com/tracemix/tmix/internal/english"
)

type tallyFlags struct {
	by   []string
	from string
	wait bool
}

func TallyCommand(a *cli.App) *cobra.Command {
	var f tallyFlags
	cmd := &cobra.Command{
		Use:   "tally [--by COLS]",
		Short: "Verify the mix, and count the outputs by their values",
		Long: `Print each combination of values that the outputs have in some record columns, and
its count, the largest first. Values are compared exactly.`,
		Example: "  tmix tally --by vote",
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return tally(ctx, a, f) }),
	}
	cmd.Flags().StringArrayVar(&f.by, "by", nil, "the record `columns` to count by (default: all)")
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the mix to end")
	cli.AddFromFlag(cmd, &f.from)
	return cmd
}

func tally(ctx context.Context, a *cli.App, f tallyFlags) error {
	source, err := a.OpenSource(f.from)
	if err != nil {
		return err
	}
	columns, err := recordColumns(source.Manifest.Record, f.by)
	if err != nil {
		return fmt.Errorf("--by: %w", err)
	}
	outputs, err := a.ReadOutputs(ctx, source, f.wait)
	if err != nil {
		return err
	}
	list := view.ListOutputs(source.Manifest, outputs)
	totals := count(list, columns)
	// Cells are joined by a character that stays, so that a match cannot span two.
	sets := alike.Sets(len(totals), func(i int) string { return strings.Join(totals[i].values, "\x00") })
	var warnings []string
	for _, set := range sets {
		warnings = append(warnings, "these differ only in case, spacing or Unicode form, and are counted apart: "+
			english.Some(len(set), 5, func(i int) string { return strconv.QuoteToASCII(strings.Join(totals[set[i]].values, "/")) }))
	}
	a.Console.Warn(view.FirstOf(warnings, 10)...)
	return a.PrintTable(append(pick(list.Header, columns), "count"), len(totals), func(i int) []string {
		return append(totals[i].values, strconv.Itoa(totals[i].count))
	})
}

// recordColumns numbers the columns from 0 as tmix outputs prints them, where row comes first.
func recordColumns(record, by []string) (columns []int, err error) {
	header, err := cli.Header("the outputs", append([]string{"row"}, record...))
	if err != nil {
		return nil, err
	}
	if by == nil {
		for c := range record {
			columns = append(columns, c+1)
		}
	}
	for _, cols := range by {
		chosen, err := header.Select(cols)
		if err != nil {
			return nil, fmt.Errorf("unknown column in %w", err)
		}
		if chosen == nil || slices.Min(chosen) == 0 || slices.Max(chosen) > len(record) {
			return nil, fmt.Errorf("%q must name record columns, which are %s; as in tmix outputs, the first has the number 2", cols, view.QuoteSome(record))
		}
		columns = append(columns, chosen...)
	}
	return columns, nil
}

type total struct {
	values []string
	count  int
}

func count(list view.Listing, columns []int) (totals []total) {
	places := map[string]int{}
	for i := range list.Rows {
		values := pick(list.Row(i), columns)
		key := strings.Join(values, "\xff") // which no UTF-8 holds
		place, seen := places[key]
		if !seen {
			place = len(totals)
			places[key], totals = place, append(totals, total{values: values})
		}
		totals[place].count++
	}
	slices.SortFunc(totals, func(a, b total) int { return cmp.Or(b.count-a.count, slices.Compare(a.values, b.values)) })
	return totals
}

func pick(cells []string, columns []int) []string {
	picked := make([]string, len(columns))
	for i, c := range columns {
		picked[i] = cells[c]
	}
	return picked
}
