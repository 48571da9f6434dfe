package layout

import (
	"slices"
	"strings"
	"testing"
)

// The packages under cmd/tmix/internal that hold commands. Beneath them is cli,
// and every other package there is a library that knows no command line.
var commandPackages = []string{"setup", "hosting", "serving", "submitting", "asking", "auditing", "trying"}

// crossesCommands reports whether a file under cmd/tmix/internal imports what it
// must not: only main sees the commands, and only commands see cli or cobra.
func crossesCommands(file, imported string) bool {
	const folder = "cmd/tmix/internal/"
	from, inside := strings.CutPrefix(file, folder)
	from, _, _ = strings.Cut(from, "/")
	to := strings.TrimPrefix(imported, folder)
	if to == "cli" || to == "github.com/spf13/cobra" {
		return inside && from != "cli" && !slices.Contains(commandPackages, from)
	}
	return inside && slices.Contains(commandPackages, to)
}

func TestCommandsImportOnlyWhatTheyShare(t *testing.T) {
	for pair, want := range map[string]bool{
		"root.go asking":                  false,
		"internal/asking/trace.go cli":    false,
		"internal/cli/output.go view":     false,
		"internal/asking/trace.go setup":  true,
		"internal/cli/app.go serving":     true,
		"internal/page/page.go cli":       true,
		"internal/view/audit.go auditing": true,
	} {
		file, imported, _ := strings.Cut(pair, " ")
		if got := crossesCommands("cmd/tmix/"+file, "cmd/tmix/internal/"+imported); got != want {
			t.Errorf("%s: got %t", pair, got)
		}
	}
}
