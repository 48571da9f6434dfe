package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
)

// sameRows compares two multisets. The second came from the file at path.
func sameRows(want, got []row, columns []string, path string) error {
	wanted, found := tally(want, columns), tally(got, columns)
	for _, r := range slices.Concat(want, got) {
		if key := r.key(columns); wanted[key] != found[key] {
			return fmt.Errorf("%s has %s %d times, and should have it %d times", path, key, found[key], wanted[key])
		}
	}
	return nil
}

func sameFiles(wantPath, gotPath string) error {
	want, err := readTable(wantPath)
	if err != nil {
		return err
	}
	got, err := readTable(gotPath, want.header...)
	if err != nil {
		return err
	}
	return sameRows(want.rows, got.rows, want.header, gotPath)
}

// checkInputs wants each ballot on the list once, and nothing shown but what is public.
func (e *election) checkInputs(path string) error {
	inputs, err := readList(path, "id", e.public)
	if err != nil {
		return err
	}
	if len(tally(inputs.rows, []string{"id"})) != len(inputs.rows) {
		return fmt.Errorf("%s repeats an id", path)
	}
	return sameRows(e.ballots, inputs.rows, e.visible, path)
}

func (e *election) checkOutputs(path string) error {
	outputs, err := readList(path, "row", e.record)
	if err != nil {
		return err
	}
	for i, output := range outputs.rows {
		if output["row"] != strconv.Itoa(i+1) {
			return fmt.Errorf("%s gives row %d the number %q", path, i+1, output["row"])
		}
	}
	return sameRows(e.ballots, outputs.rows, e.record, path)
}

// readList reads the inputs or the outputs, which have a key and just these columns.
func readList(path, key string, columns []string) (table, error) {
	t, err := readTable(path, append([]string{key}, columns...)...)
	if err == nil && len(t.header) != 1+len(columns) {
		err = fmt.Errorf("%s has too many columns: %q", path, t.header)
	}
	return t, err
}

// A report is the part of tmix audit's JSON that is checked.
type report struct {
	OK         bool
	Verdict    string
	Faults     []any
	Accepted   int `json:"accepted_rows"`
	Submitters []struct{ Rows int }
	Queries    []struct{ State string }
	Revealed   []struct {
		Rows []struct {
			Key   string
			Class int
		}
	} `json:"revealed_answers"`
}

// checkAudit also prints the one revealed answer, as a trace in with --set would.
func (e *election) checkAudit(path string, queries int, out io.Writer) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var r report
	if err := json.Unmarshal(data, &r); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	posted, answered := 0, 0
	for _, submitter := range r.Submitters {
		posted += submitter.Rows
	}
	for _, query := range r.Queries {
		if query.State == "done" {
			answered++
		}
	}
	switch {
	case !r.OK || len(r.Faults) > 0 || !strings.HasPrefix(r.Verdict, "passed"):
		return fmt.Errorf("%s did not pass: %d faults, and the verdict %q", path, len(r.Faults), r.Verdict)
	case posted != len(e.ballots) || r.Accepted != posted:
		return fmt.Errorf("%s has %d rows posted and %d accepted, for %d ballots", path, posted, r.Accepted, len(e.ballots))
	case len(r.Queries) != queries || answered != queries:
		return fmt.Errorf("%s has %d queries spent and %d answered, for %d asked", path, len(r.Queries), answered, queries)
	case len(r.Revealed) != 1:
		return fmt.Errorf("%s has %d revealed answers, and should have one", path, len(r.Revealed))
	}
	lines := [][]string{{"id", "answer"}}
	for _, revealed := range r.Revealed[0].Rows {
		lines = append(lines, []string{revealed.Key, yesNo(revealed.Class == 1)})
	}
	return csv.NewWriter(out).WriteAll(lines)
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
