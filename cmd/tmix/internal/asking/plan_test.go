package asking

import (
	"slices"
	"testing"
)

func TestSplitWords(t *testing.T) {
	for line, want := range map[string][]string{
		`# all comment`:            nil,
		"a\t b # c":                {"a", "b"},
		`booth=#3 ''`:              {"booth=#3", ""},
		`'id="A, 1"' "x \"y\""`:    {`id="A, 1"`, `x "y"`},
		`@C:\lists\a.txt Ann\ Lee`: {`@C:\lists\a.txt`, "Ann Lee"},
	} {
		if got, err := splitWords(line); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", line, got, err)
		}
	}
	if _, err := splitWords(`name=O'Hara`); err == nil {
		t.Error("an open quote is accepted")
	}
}
