package auditing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
)

type compareFlags struct {
	key, from string
	wait      bool
	table     table.Options
}

func CompareCommand(a *cli.App) *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare TABLE --key COL",
		Short: "Print the outputs that differ from a table of paper records",
		Long: `Match each output with the paper record that has the same value in the record
column --key, and print those that differ or have none. Paper records that have
no output are reported on standard error.`,
		Example: "  tmix compare paper.csv --key ballot | tmix trace out --ask @- --by booth",
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return compare(ctx, a, args[0], f) }),
	}
	cmd.Flags().StringVar(&f.key, "key", "", "the record `column` that ties an output to its paper record")
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the mix to end")
	cli.AddFromFlag(cmd, &f.from)
	f.table.AddFlags(cmd.Flags())
	return cmd
}

func compare(ctx context.Context, a *cli.App, path string, f compareFlags) error {
	if f.key == "" {
		return errors.New("--key is missing: name the record column that ties an output to its paper record")
	}
	source, err := a.OpenSource(f.from)
	if err != nil {
		return err
	}
	t, err := a.ReadTable(path, f.table)
	if err != nil {
		return err
	}
	paper, err := newPaperRecords(t, f.key, source.Manifest.Record)
	if err != nil {
		return err
	}
	if lacks := paper.lacks; lacks != nil {
		a.Console.Warn(fmt.Sprintf("%s lacks %s, which cannot be compared: %s", t.Name, view.Counted(len(lacks), "record column"), view.QuoteSome(lacks)))
	}
	outputs, err := a.ReadOutputs(ctx, source, f.wait)
	if err != nil {
		return err
	}
	disputed, unmatched := paper.compare(outputs)
	for _, entry := range unmatched {
		a.Console.Say("%s: line %d: the paper record %q has no output", t.Name, entry.Line, entry.ID)
	}
	a.Console.Say("of %s, %d listed; of %s, %d with no output", view.Counted(len(outputs), "output"), len(disputed), view.Counted(len(t.Rows), "paper record"), len(unmatched))
	return a.PrintTable([]string{"row", paper.columns[paper.key], "difference"}, len(disputed), func(i int) []string { return disputed[i] })
}

// paperRecords are a table's rows, cut to the record columns that it has.
type paperRecords struct {
	columns []string // of the mixnet's records
	key     int      // among them
	has     []int    // likewise, one for each cell of an entry
	lacks   []string
	entries []table.Entry
}

func newPaperRecords(t *table.Table, key string, columns []string) (*paperRecords, error) {
	keyInTable, err := t.Column(key)
	if err != nil {
		return nil, fmt.Errorf("--key: %w", err)
	}
	p := &paperRecords{columns: columns, key: -1}
	var layout table.Layout
	for c, name := range columns {
		found, err := t.Find(name)
		if err != nil {
			p.lacks = append(p.lacks, name)
			continue
		}
		p.has, layout.Record = append(p.has, c), append(layout.Record, name)
		if found[0] == keyInTable {
			p.key, layout.ID = c, name
		}
	}
	if p.key < 0 {
		return nil, fmt.Errorf("--key: the outputs have no column %q; their columns are %s", key, view.QuoteSome(columns))
	}
	if err := cli.RequireRows(t); err != nil {
		return nil, err
	}
	if p.entries, err = t.Apply(layout); err != nil {
		return nil, fmt.Errorf("%w\nthe key must tell the paper records apart", err)
	}
	return p, nil
}

// compare returns the row number, key and difference of each output that the
// paper does not bear out, and the paper records that have no output.
func (p *paperRecords) compare(outputs []protocols.Output) (disputed [][]string, unmatched []table.Entry) {
	onPaper, uses := map[string][]string{}, map[string]int{}
	for _, entry := range p.entries {
		onPaper[strings.TrimSpace(entry.ID)] = entry.Record
	}
	for _, output := range outputs {
		if !output.Unreadable {
			uses[strings.TrimSpace(output.Record[p.key])]++
		}
	}
	for row, output := range outputs {
		key := strings.TrimSpace(output.Record[p.key])
		var differences []string
		switch paper, found := onPaper[key]; {
		case output.Unreadable:
			differences = []string{"unreadable"}
		case !found:
			differences = []string{"no paper record"}
		default:
			differences = p.differences(output.Record, paper)
		}
		if !output.Unreadable && uses[key] > 1 {
			differences = slices.Insert(differences, 0, fmt.Sprintf("repeated key, in %d outputs", uses[key]))
		}
		if differences != nil {
			disputed = append(disputed, []string{view.RowNumber(row), output.Record[p.key], strings.Join(differences, "; ")})
		}
	}
	for _, entry := range p.entries {
		if uses[strings.TrimSpace(entry.ID)] == 0 {
			unmatched = append(unmatched, entry)
		}
	}
	return disputed, unmatched
}

func (p *paperRecords) differences(record, paper []string) (differences []string) {
	for i, c := range p.has {
		if c == p.key || record[c] == paper[i] {
			continue
		}
		difference := fmt.Sprintf("%s is [%s] but [%s] on paper", p.columns[c], record[c], paper[i])
		if norm.NFC.String(record[c]) == norm.NFC.String(paper[i]) {
			// They look alike, yet a tally would count them apart.
			difference += " (the same letters in another Unicode form)"
		}
		differences = append(differences, difference)
	}
	return differences
}
