package main

import (
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/internal/table"
)

func TestTheReferenceHasEveryCommandAndFlag(t *testing.T) {
	data, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	common, rest, _ := strings.Cut(string(data), "\n### ")
	sections := map[string]string{"tmix": common}
	for section := range strings.SplitSeq(rest, "\n### ") {
		heading, _, _ := strings.Cut(section, "\n")
		for name := range strings.SplitSeq(heading, ", ") {
			sections[name] = section
		}
	}
	shared := pflag.NewFlagSet("", pflag.ContinueOnError)
	new(table.Options).AddFlags(shared)

	var check func(cmd *cobra.Command)
	check = func(cmd *cobra.Command) {
		name := strings.TrimPrefix(cmd.CommandPath(), "tmix ")
		section, found := sections[name]
		if !found {
			t.Errorf("no section for %s", name)
		}
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			where := section
			if shared.Lookup(flag.Name) != nil {
				where = common
			}
			if !flag.Hidden && !strings.Contains(where, "--"+flag.Name+" ") && !strings.Contains(where, "--"+flag.Name+"`") {
				t.Errorf("the section for %s lacks --%s", name, flag.Name)
			}
		})
		for _, sub := range cmd.Commands() {
			if !sub.Hidden {
				check(sub)
			}
		}
	}
	check(newRootCommand(cli.NewApp(os.Stdin, os.Stdout, os.Stderr)))
}

func TestSpreadLists(t *testing.T) {
	for given, want := range map[string]string{
		"init --server a b --policy p":   "init --server a --server b --policy p",
		"init --server=a b":              "init --server=a --server b",
		"--server a --policy p stray":    "--server a --policy p stray",
		"demo --servers 3 table.csv":     "demo --servers 3 table.csv",
		"init --server a -- not-a-value": "init --server a -- not-a-value",
	} {
		if got := strings.Join(spreadLists(strings.Fields(given), "--server"), " "); got != want {
			t.Errorf("%s: got %s", given, got)
		}
	}
}
