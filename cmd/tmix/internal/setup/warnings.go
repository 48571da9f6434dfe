package setup

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/wire"
)

// checkTraceIn finds queriers who could read every record. Format 1 is released
// with such policies, so there it can only warn.
func checkTraceIn(terms wire.Terms, sample *table.Table) (warnings []string, err error) {
	for _, q := range terms.Policy.Queriers {
		if !q.TraceIn {
			continue
		}
		open := openColumns(terms, q, sample)
		if len(q.MinDistinct) > 0 {
			if open != nil {
				warnings = append(warnings, fmt.Sprintf("the min_distinct of querier %s leaves out %s, so trace in can tell it each input's value there", q.Name, view.QuoteSome(open)))
			}
			continue
		}
		column := append(open, terms.Record[len(terms.Record)-1])[0]
		key := toml.Key{column}.String()
		problem := fmt.Sprintf("the policy gives querier %s trace_in with no min_distinct, so it can read the record of every input that it asks about, "+
			"as with trace in --ask all --by %s: a large crowd hides nothing if all in it have the same value; "+
			"min_distinct = { %s = 2 } prevents that, and { %[3]s = 1 } allows it knowingly", q.Name, key, key)
		if terms.Format() > 1 {
			return nil, errors.New(problem)
		}
		warnings = append(warnings, problem)
	}
	return warnings, nil
}

// openColumns returns the record columns that a querier's min_distinct does not name, and in
// which the sample has a value so common that min_crowd would not protect it.
func openColumns(terms wire.Terms, q wire.QuerierPolicy, sample *table.Table) (open []string) {
	columns, _ := sample.Find(terms.Record...)
	for i, c := range columns {
		if slices.ContainsFunc(q.MinDistinct, func(d wire.Distinct) bool { return d.Column == terms.Record[i] }) {
			continue
		}
		counts := map[string]int{}
		for _, row := range sample.Rows {
			value := row.Pick([]int{c})[0]
			if counts[value]++; counts[value] >= max(terms.Policy.MinCrowdAsked, 2) {
				open = append(open, terms.Record[i])
				break
			}
		}
	}
	return open
}

// termWarnings says what the organiser may not have meant, while it can still be changed.
func termWarnings(terms wire.Terms, sample *table.Table) []string {
	layout := cli.LayoutOf(terms)
	warnings := slices.Concat(cli.ForgottenID(sample, terms), sample.PrivacyWarnings(layout, terms.Policy.MinCrowd), sample.Warnings(layout))
	if _, err := sample.Apply(layout); err != nil {
		for problem := range strings.SplitSeq(err.Error(), "\n") {
			warnings = append(warnings, problem+"; submit refuses such a table")
		}
	}
	if size, line, _ := cli.LongestRecord(sample, terms.Record); size > terms.RecordBytes {
		warnings = append(warnings, fmt.Sprintf("%s: line %d: its record takes %d bytes, and --record-bytes allows %d; submit refuses such a table",
			sample.Name, line, size, terms.RecordBytes))
	}
	for _, querier := range terms.Queriers {
		mayAsk := func(q wire.QuerierPolicy) bool { return q.Name == querier.Name && (q.TraceIn || q.TraceOut) }
		if !slices.ContainsFunc(terms.Policy.Queriers, mayAsk) {
			warnings = append(warnings, fmt.Sprintf("the policy lets querier %s ask nothing", querier.Name))
		}
	}
	if view.HasOwnModulus(terms) {
		warnings = append(warnings, view.ModulusWarning+"; each server will need --trust-modulus")
	}
	return warnings
}
