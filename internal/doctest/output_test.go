package doctest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const ellipsis = "…"

// random matches what differs from run to run.
var random = regexp.MustCompile(strings.Join([]string{
	`\b[0-9a-f]{4}(-[0-9a-f]{4}){7}\b`, // a fingerprint
	`\b[0-9a-f]{16,64}\b`,              // a query's id, or a running hash
	`\b[0-9A-Z]{5}(-[0-9A-Z]{5}){3}\b`, // a receipt
	`^\d+,|\brow \d+(, \d+)*`,          // row numbers
}, "|"))

// comparableLines drops blank lines, and masks spacing and what is random.
func comparableLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if line = strings.Join(strings.Fields(line), " "); line != "" {
			lines = append(lines, random.ReplaceAllString(line, "<random>"))
		}
	}
	return lines
}

// checkOutput holds what a page shows against what its commands printed.
func checkOutput(shown, stdout, stderr string) error {
	results, messages, abridged := comparableLines(stdout), comparableLines(stderr), false
	for _, line := range comparableLines(shown) {
		if line == ellipsis {
			abridged = true
			continue
		}
		pattern := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(line), ellipsis, ".*") + "$")
		if !take(&results, pattern) && !take(&messages, pattern) {
			return fmt.Errorf("shown, but not printed: %s", line)
		}
	}
	if len(results) > 0 && !abridged {
		return fmt.Errorf("printed, but not shown: %s", results[0])
	}
	return nil
}

// take removes the first line that matches, if there is one.
func take(lines *[]string, pattern *regexp.Regexp) bool {
	i := slices.IndexFunc(*lines, pattern.MatchString)
	if i >= 0 {
		*lines = slices.Delete(*lines, i, i+1)
	}
	return i >= 0
}

func TestCheckOutput(t *testing.T) {
	const stdout, stderr = "row,answer\n3,B\n18,D\n23,B\n", "query 982c8c8e6c18d23b\nwaiting for north\n"
	for shown, want := range map[string]string{
		"row,answer\n1,B\n2,B\n5,D":          "<nil>",
		"query 8fd10404ddcf7e1e\n…":          "<nil>",
		"  waiting  for …\n…":                "<nil>",
		"row,answer\n3,B\n18,D":              "printed, but not shown: <random>B",
		"row,answer\n3,B\n18,D\n23,C":        "shown, but not printed: <random>C",
		"row,answer\n3,B\n18,D\n23,B\n24,B":  "shown, but not printed: <random>B",
		"waiting\n…":                         "shown, but not printed: waiting",
		"query 8fd10404ddcf7e1e is spent\n…": "shown, but not printed: query <random> is spent",
	} {
		if got := fmt.Sprint(checkOutput(shown, stdout, stderr)); got != want {
			t.Errorf("showing %q: got %s, want %s", shown, got, want)
		}
	}
}
