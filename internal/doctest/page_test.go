package doctest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	root   = "../.."
	fence  = "```"
	notRun = "<!-- not run -->"
)

// A page is a Markdown file, split into its fenced blocks and the rest.
type page struct {
	name   string
	blocks []block
	prose  []string
}

type block struct {
	language string
	line     int // of the opening fence
	text     string
	before   string // the last line before it that is not blank
}

func readPage(t *testing.T, name string) page {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(root, name))
	if err != nil {
		t.Fatal(err)
	}
	var (
		p      = page{name: name}
		open   *block
		before string
	)
	for i, line := range strings.Split(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n") {
		language, isFence := strings.CutPrefix(strings.TrimSpace(line), fence)
		switch {
		case isFence && open == nil:
			open = &block{language: language, line: i + 1, before: before}
		case isFence:
			p.blocks, open = append(p.blocks, *open), nil
		case open != nil:
			open.text += line + "\n"
		default:
			p.prose = append(p.prose, line)
		}
		if strings.TrimSpace(line) != "" {
			before = strings.TrimSpace(line)
		}
	}
	if open != nil {
		t.Fatalf("%s:%d: the block is never closed", name, open.line)
	}
	return p
}

// A step is a block of commands, and what the page shows of their output.
type step struct {
	page     string
	line     int
	commands string
	shown    string // empty if the page shows nothing
}

func (p page) steps(t *testing.T) []step {
	var steps []step
	for i, b := range p.blocks {
		switch {
		case b.before == notRun:
		case b.language == "ini":
			steps = append(steps, step{page: p.name, line: b.line, commands: unitCommands(t, b.text)})
		case b.language == "sh":
			s := step{page: p.name, line: b.line, commands: b.text}
			if next := p.blocks[i+1:]; len(next) > 0 && next[0].language == "text" && next[0].before == fence {
				s.shown = next[0].text
			}
			steps = append(steps, s)
		}
	}
	return steps
}

// unitCommands does with a unit what systemd would, less the sandbox: it hands
// over the credentials, starts the server, and once that serves, stops it. The
// working folder stands in for the unit's folders.
func unitCommands(t *testing.T, unit string) string {
	local := strings.NewReplacer("\\\n", " ", "/usr/local/bin/", "", "/etc/tmix/", "./", "/var/lib/tmix/", "./")
	commands, start := "CREDENTIALS_DIRECTORY=$(mktemp -d)\n", ""
	for line := range strings.Lines(local.Replace(unit)) {
		switch key, value, _ := strings.Cut(strings.TrimSpace(line), "="); key {
		case "LoadCredential":
			name, file, _ := strings.Cut(value, ":")
			commands += "cp " + file + ` "$CREDENTIALS_DIRECTORY"/` + name + "\n"
		case "ExecStart":
			start = value
		}
	}
	if start == "" {
		t.Fatal("the unit has no ExecStart")
	}
	// env -i leaves it neither the page's variables nor its aliases.
	return commands + `mkfifo ~/unit.log
env -i PATH="$PATH" ` + start + ` 2> ~/unit.log & unit=$!
exec 9< ~/unit.log
while read -r line <&9 && echo "$line" >&2 && [[ $line != *serving* ]]; do :; done
kill $unit
wait $unit
exec 9<&-
`
}
