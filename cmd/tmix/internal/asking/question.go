package asking

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// questionFlags are trace's arguments, which are also a line of a plan.
type questionFlags struct {
	ask, set, by []string
	proof        string
	count        bool
	table        table.Options // for @FILE
}

func (f *questionFlags) addFlags(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.ask, "ask", nil, "the rows to ask about, a `selection`: all, COL=V1,V2 or @FILE; repeat it for a union")
	flags.StringArrayVar(&f.set, "set", nil, "ask whether each partner is in this `selection` of the other side; repeat it for a union")
	flags.StringArrayVar(&f.by, "by", nil, "ask for each partner's values in these `columns` of the other side")
	flags.StringVar(&f.proof, "proof", "", "the `kind` of proof: signature (the default), or label, which can be revealed and is the only kind with a threshold")
	flags.BoolVar(&f.count, "count", false, "tell only how many partners are in the set; implies --proof label")
	flags.StringVar(&f.table.Encoding, "encoding", "", "the text encoding of @FILE (default: detected)")
	flags.StringVar(&f.table.Delimiter, "delimiter", "", "what separates the fields of @FILE (default: detected)")
	flags.StringVar(&f.table.Sheet, "sheet", "", "the sheet of @FILE, if it is a workbook")
}

// check does what can be done without a manifest.
func (f *questionFlags) check(args []string) (kind policy.Kind, proof protocols.Proof, err error) {
	switch {
	case slices.Equal(args, []string{"in"}):
		kind = policy.TraceIn
	case slices.Equal(args, []string{"out"}):
		kind = policy.TraceOut
	case len(args) > 1:
		return 0, "", fmt.Errorf("unexpected argument %q: quote a selection that has spaces in it", args[1])
	default:
		return 0, "", errors.New("say which way to trace: in asks about inputs, and out about outputs")
	}
	switch proof = protocols.Proof(f.proof); {
	case proof != "" && proof != protocols.BySignature && proof != protocols.ByLabel:
		err = fmt.Errorf("unknown --proof %q: use signature or label", f.proof)
	case f.ask == nil:
		err = errors.New("--ask is missing: choose the rows to ask about, as all, COL=V1,V2 or @FILE")
	case (f.set == nil) == (f.by == nil):
		err = errors.New("give either --set or --by, to say what is asked about each row's partner")
	case f.count && proof == protocols.BySignature:
		err = errors.New("--count cannot go with --proof signature: a count is a label proof")
	case f.count && f.set == nil:
		err = errors.New("--count needs --set: it tells how many partners are in one set")
	case f.count:
		proof = protocols.ByCount
	}
	return kind, proof, err
}

// A question has been checked as far as it can be without the lists.
type question struct {
	kind     policy.Kind
	proof    protocols.Proof
	ask, set []cli.Selection
	by       []string
}

func readQuestion(a *cli.App, args []string, f *questionFlags, both sides) (*question, error) {
	kind, proof, err := f.check(args)
	if err != nil {
		return nil, err
	}
	if proof == protocols.BySignature && both.labelsOnly {
		return nil, errors.New("--proof signature: a mixnet with a threshold answers by label alone, which is its default")
	}
	q := &question{kind: kind, proof: proof}
	asked, classed := both.of(kind)
	for _, cols := range f.by {
		names, err := classed.Resolve(cols)
		if err != nil {
			return nil, fmt.Errorf("--by: %w", err)
		}
		for _, name := range names {
			q.by = append(q.by, cmp.Or(name, classed.Key()))
		}
	}
	if q.set, err = a.ReadSelections(f.set, classed, f.table); err != nil {
		return nil, fmt.Errorf("--set: %w", err)
	}
	if q.ask, err = a.ReadSelections(f.ask, asked, f.table); err != nil {
		return nil, fmt.Errorf("--ask: %w", err)
	}
	if !slices.ContainsFunc(q.ask, func(s cli.Selection) bool { return !s.IsEmpty() }) {
		return nil, fmt.Errorf("the asked set is empty: %s lists no rows, so there is nothing to trace", q.ask[0].FileName())
	}
	return q, nil
}

// plan chooses the question's rows and classes.
func (q *question) plan(both sides) (*querier.Plan, error) {
	asked, classed := both.of(q.kind)
	ask, askWarnings, err := cli.Selectors(q.ask, asked)
	if err != nil {
		return nil, err
	}
	set, setWarnings, err := cli.Selectors(q.set, classed)
	if err != nil {
		return nil, err
	}
	lists := querier.Lists{Inputs: both.inputs.Side, Outputs: both.outputs.Side}
	plan, err := lists.Plan(querier.Question{Kind: q.kind, Ask: ask, Set: set, By: q.by, Proof: q.proof})
	if err != nil {
		return nil, err
	}
	plan.Warnings = slices.Concat(askWarnings, setWarnings, plan.Warnings)
	return plan, nil
}
