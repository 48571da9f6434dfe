package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tracemix/tmix/wire"
)

const defaultMinCrowd = 2

// Parse reads a policy file for a mixnet with the queriers and columns of terms.
// The text is TOML in UTF-8, or in UTF-16 with a byte order mark. A key, querier
// or column that it does not know is an error, since ignoring one would lift a
// limit. Columns match whatever their case or outer spaces.
func Parse(text []byte, terms wire.Terms) (wire.Policy, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return wire.Policy{}, fmt.Errorf("the policy is not text: %w", err)
	}
	top := &table{problem: new(error)}
	if err := toml.Unmarshal(text, &top.values); err != nil {
		return wire.Policy{}, fmt.Errorf("the policy is not valid TOML: %s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	p := readPolicy(top, terms)
	if *top.problem != nil {
		return wire.Policy{}, *top.problem
	}
	for _, q := range p.Queriers {
		if p.MinCrowdAsked < p.MinCrowd && q.MaxAsked == wire.NoLimit {
			return wire.Policy{}, fmt.Errorf("min_crowd_asked is below min_crowd, so querier %s needs a max_asked: "+
				"otherwise it could ask about every row", q.Name)
		}
	}
	return p, nil
}

func readPolicy(top *table, terms wire.Terms) wire.Policy {
	top.allow("min_crowd", "min_crowd_asked", "approval", "querier")
	var p wire.Policy
	p.MinCrowd = top.number("min_crowd", 1, wire.MaxRows, defaultMinCrowd)
	p.MinCrowdAsked = top.number("min_crowd_asked", 1, wire.MaxRows, p.MinCrowd)
	const modes = `"auto" or "manual"`
	switch get(top, "approval", modes, "auto") {
	case "auto":
	case "manual":
		p.Manual = true
	default:
		top.want("approval", modes)
	}

	var names []string
	for _, q := range terms.Queriers {
		names = append(names, q.Name)
	}
	queriers := top.table("querier", "a table for each querier, such as [querier.court]")
	for _, name := range queriers.keys() {
		if !slices.Contains(names, name) {
			queriers.fail(name, fmt.Errorf("unknown querier %q (%s)", name, choices("queriers", names)))
		}
		p.Queriers = append(p.Queriers, readQuerier(name, queriers.table(name, "a table"), terms))
	}
	return p
}

func readQuerier(name string, t *table, terms wire.Terms) wire.QuerierPolicy {
	t.allow("trace_in", "trace_out", "max_queries", "max_asked", "whole_groups", "min_distinct")
	q := wire.QuerierPolicy{
		Name:       name,
		TraceIn:    get(t, "trace_in", "true or false", false),
		TraceOut:   get(t, "trace_out", "true or false", false),
		MaxQueries: t.number("max_queries", 0, largestLimit, wire.NoLimit),
		MaxAsked:   t.number("max_asked", 0, largestLimit, wire.NoLimit),
	}

	const list = `a list of column names, such as ["booth"]`
	groups := columnSet{kind: "public", known: terms.Public}
	for _, item := range get[[]any](t, "whole_groups", list, nil) {
		if written, ok := item.(string); ok {
			t.fail("whole_groups", groups.add(written))
		} else {
			t.want("whole_groups", list)
		}
	}
	q.WholeGroups = groups.named

	distinct := t.table("min_distinct", "a number for each column, such as { vote = 2 }")
	columns := columnSet{kind: "record", known: terms.Record}
	for _, written := range distinct.keys() {
		if err := columns.add(written); err != nil {
			t.fail("min_distinct", err)
			break
		}
		q.MinDistinct = append(q.MinDistinct, wire.Distinct{
			Column: columns.named[len(columns.named)-1],
			Least:  distinct.number(written, 1, wire.MaxRows, 0),
		})
	}
	return q
}

// A columnSet gathers the columns that one rule names, spelt as in the terms.
type columnSet struct {
	kind         string
	known, named []string
}

func (s *columnSet) add(written string) error {
	matches := []string{written}
	if !slices.Contains(s.known, written) {
		matches = slices.DeleteFunc(slices.Clone(s.known), func(column string) bool {
			return !strings.EqualFold(strings.TrimSpace(column), strings.TrimSpace(written))
		})
	}
	switch {
	case len(matches) == 0:
		return fmt.Errorf("%q is not a %s column (%s)", written, s.kind, choices(s.kind+" columns", s.known))
	case len(matches) > 1:
		return fmt.Errorf("%q could be any of the columns %q", written, matches)
	case slices.Contains(s.named, matches[0]):
		return fmt.Errorf("the column %q is named twice", matches[0])
	}
	s.named = append(s.named, matches[0])
	return nil
}

func choices(what string, names []string) string {
	if len(names) == 0 {
		return "there are no " + what
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = fmt.Sprintf("%q", name)
	}
	return "the " + what + " are " + strings.Join(quoted, ", ")
}
