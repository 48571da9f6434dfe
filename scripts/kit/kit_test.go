package main

import (
	"io"
	"os"
	"strings"
	"testing"
)

// An election in which only Cy's and Di's ballots are unique.
var honest = map[string]string{
	"table.csv":   "voter,booth,vote\nAl,B1,x\nBo,B2,x\n\"Cy, 1\",B1,y\nDi,B2,z\n",
	"inputs.csv":  "id,booth\nDi,B2\nAl,B1\n\"Cy, 1\",B1\nBo,B2\n",
	"outputs.csv": "row,vote\n1,y\n2,x\n3,z\n4,x\n",
	"want.csv":    "row,answer\n1,B1\n3,B2\n",
	"got.csv":     "row,answer\n3,B2\n1,B1\n",
	"audit.json": `{"ok":true,"verdict":"passed: all","faults":[],"accepted_rows":4,"submitters":[{"rows":4}],
		"queries":[{"state":"done"}],"revealed_answers":[{"rows":[{"key":"Di","class":1}]}]}`,
}

const plain = "plain --id voter --public 2 table.csv "

var checks = map[string]string{
	"inputs.csv":  plain + "inputs inputs.csv",
	"outputs.csv": plain + "outputs outputs.csv",
	"got.csv":     "same want.csv got.csv",
	"audit.json":  plain + "audit audit.json 1",
}

func write(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func enterElection(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range honest {
		write(t, name, content)
	}
}

func TestEachCheckFailsOnADoctoredFile(t *testing.T) {
	for _, c := range []struct{ name, file, old, new, want string }{
		{"lost input", "inputs.csv", "Al,B1\n", "", `["Al" "B1"] 0 times`},
		{"moved input", "inputs.csv", "Al,B1", "Al,B2", `["Al" "B1"] 0 times`},
		{"input twice", "inputs.csv", "Al,B1\n", "Al,B1\nAl,B1\n", "repeats an id"},
		{"leaked column", "inputs.csv", "\n", ",vote\n", "too many columns"},
		{"same set, other counts", "outputs.csv", "4,x", "4,y", `["x"] 1 times, and should have it 2`},
		{"added output", "outputs.csv", "4,x\n", "4,x\n5,w\n", `["w"] 1 times, and should have it 0`},
		{"misnumbered output", "outputs.csv", "4,x", "5,x", `row 4 the number "5"`},
		{"swapped answers", "got.csv", "3,B2\n1,B1", "3,B1\n1,B2", `["1" "B1"] 0 times`},
		{"no answers", "got.csv", "3,B2\n1,B1\n", "", "has no rows"},
		{"not ok", "audit.json", "true", "false", "did not pass"},
		{"fault", "audit.json", "[]", "[{}]", "1 faults"},
		{"unfinished", "audit.json", "passed", "so far so good", "so far so good"},
		{"row posted twice", "audit.json", `"rows":4`, `"rows":5`, "5 rows posted"},
		{"row rejected", "audit.json", `_rows":4`, `_rows":3`, "3 accepted"},
		{"query spent twice", "audit.json", `"done"}`, `"done"},{"state":"done"}`, "2 queries spent"},
		{"query failed", "audit.json", "done", "failed", "0 answered"},
		{"nothing revealed", "audit.json", "revealed_answers", "other", "0 revealed answers"},
	} {
		t.Run(c.name, func(t *testing.T) {
			enterElection(t)
			check := strings.Fields(checks[c.file])
			if err := run(check, io.Discard); err != nil {
				t.Fatalf("the honest file fails: %v", err)
			}
			write(t, c.file, strings.ReplaceAll(honest[c.file], c.old, c.new))
			if err := run(check, io.Discard); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want an error with %s", err, c.want)
			}
		})
	}
}

func TestQuestionsAreAboutUniqueBallots(t *testing.T) {
	enterElection(t)
	if err := run(strings.Fields(plain+"origins inputs.csv outputs.csv 9 q"), io.Discard); err != nil {
		t.Fatal(err)
	}
	if err := sameFiles("want.csv", "q.want"); err != nil {
		t.Error(err)
	}
}
