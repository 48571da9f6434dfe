package main

import (
	"context"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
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
	check(newRootCommand(newApp(os.Stdin, os.Stdout, os.Stderr)))
}

func TestExitStatus(t *testing.T) {
	for want, errs := range map[int][]error{
		exitFault:   {&protocols.Fault{}, protocols.ErrNoClassFits, agent.ErrHistory, board.ErrRewritten, board.ErrDamaged, checkFailed("no")},
		exitUsage:   {errors.New("a bad file"), &wire.VersionError{}, agent.ErrHomeBusy, agent.ErrHomeDamaged},
		exitRefused: {agent.ErrRefused, agent.ErrRetired, board.ErrDenied},
		exitTimeout: {context.DeadlineExceeded, board.ErrUnreachable},
	} {
		for _, err := range errs {
			if got := exitStatus(fmt.Errorf("while testing: %w", err)); got != want {
				t.Errorf("%v: status %d, want %d", err, got, want)
			}
		}
	}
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

func TestByteSize(t *testing.T) {
	for value, want := range map[string]byteSize{"4096": 4096, "7B": 7, "500mb": 500e6, "2GiB": 2 << 30, "1 T": 1e12, "-1": 0, "1.5G": 0, "9999999TiB": 0} {
		var got byteSize
		if err := got.Set(value); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d, %v", value, got, err)
		}
	}
}

func TestModulusForms(t *testing.T) {
	n := residue.DefaultModulus()
	key, decimal := &rsa.PublicKey{N: n, E: 65537}, n.String()
	pkix, err := x509.MarshalPKIXPublicKey(key)
	if err != nil {
		t.Fatal(err)
	}
	asPEM := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	for _, form := range []string{decimal[:60] + "\n" + decimal[60:] + "\n", asPEM("PUBLIC KEY", pkix), asPEM("RSA PUBLIC KEY", x509.MarshalPKCS1PublicKey(key))} {
		if got, err := parseModulus(form); err != nil || got.Cmp(n) != 0 {
			t.Errorf("%.30q: %v", form, err)
		}
	}
	for form, want := range map[string]string{
		"-" + decimal:                      "neither a positive decimal number",
		asPEM("RSA PRIVATE KEY", pkix):     "it is a private key",
		asPEM("PUBLIC KEY", pkix[:100]):    "not an RSA public key",
		asPEM("RSA PUBLIC KEY", pkix[:10]): "not an RSA public key",
	} {
		if _, err := parseModulus(form); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", form, err, want)
		}
	}
}

func TestCompareListsWhatPaperDoesNotBearOut(t *testing.T) {
	paperTable, err := table.Read(strings.NewReader("vote,clerk,ballot\nAnn,x,1\nBob,x,2\n,x,3\nAnn,x,4\n"), "paper", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	columns := []string{"ballot", "vote", "time"}
	if _, err := newPaperRecords(paperTable, "clerk", columns); err == nil || !strings.Contains(err.Error(), `the outputs have no column "clerk"`) {
		t.Errorf("a key that is no record column: %v", err)
	}
	paper, err := newPaperRecords(paperTable, "ballot", columns)
	if err != nil {
		t.Fatal(err)
	}
	disputed, unmatched := paper.compare([]protocols.Output{
		{Record: []string{"1", "Ann", "noon"}},
		{Record: []string{"2", "Bob", ""}},
		{Record: []string{"2", "Ann", ""}},
		{Record: []string{"3", "0", ""}},
		{Record: []string{"9", "Ann", ""}},
		{Record: make([]string, 3), Unreadable: true},
	})
	want := [][]string{
		{"2", "2", "repeated key, in 2 outputs"},
		{"3", "2", "repeated key, in 2 outputs; vote is [Ann] but [Bob] on paper"},
		{"4", "3", "vote is [0] but [] on paper"},
		{"5", "9", "no paper record"},
		{"6", "", "unreadable"},
	}
	if !reflect.DeepEqual(disputed, want) || len(unmatched) != 1 || unmatched[0].ID != "4" || !slices.Equal(paper.lacks, []string{"time"}) {
		t.Errorf("disputed %q, unmatched %v, lacking %q", disputed, unmatched, paper.lacks)
	}
}

func TestCompareExplainsADifferenceThatCannotBeSeen(t *testing.T) {
	paper := paperRecords{columns: []string{"ballot", "vote"}, has: []int{0, 1}}
	got := paper.differences([]string{"1", "Jos\u00e9"}, []string{"1", "Jose\u0301"})
	if len(got) != 1 || !strings.HasSuffix(got[0], "another Unicode form)") {
		t.Errorf("got %q", got)
	}
}

func TestATimeoutIsSaidOnce(t *testing.T) {
	for format, want := range map[string]string{
		"timed out: %w": "timed out", "timed out: no answer (%w)": "timed out: no answer", "no answer (%w)": "no answer (timed out)",
	} {
		if got := describeError(fmt.Errorf(format, context.DeadlineExceeded)); got != want {
			t.Errorf("%q gave %q", format, got)
		}
	}
}

func TestAFailedWriteNamesTheFileAndLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "board.log")
	err := writeFile(path, false, func(w io.Writer) error {
		return &os.PathError{Op: "write", Path: w.(*os.File).Name(), Err: errors.New("the disk is full")}
	})
	if left, _ := os.ReadDir(dir); len(left) > 0 || err == nil || err.Error() != "cannot write "+path+": the disk is full" {
		t.Errorf("got %v, and left %v", err, left)
	}
}

// captured returns what an app writes to standard output and error together.
func captured(t *testing.T, use func(a *app)) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	use(newApp(os.Stdin, file, file))
	data, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestUsersTextNeverReachesATerminalRaw(t *testing.T) {
	const controls = "\x1b\r\x7f\u009b\u202e"
	const hostile = "a" + controls + "z"
	for name, use := range map[string]func(a *app){
		"note":  func(a *app) { a.console.say("%s", hostile) },
		"error": func(a *app) { a.finish(errors.New(hostile), false) },
		"log":   func(a *app) { a.console.logger(hclog.Info).Warn(hostile, "cause", errors.New(hostile)) },
		"text":  func(a *app) { _ = a.print(nil, new(text).line("%s", hostile)) },
	} {
		if got := captured(t, use); strings.ContainsAny(got, controls) || !strings.Contains(got, `a\x1b`) {
			t.Errorf("%s: %q", name, got)
		}
	}
	var back string
	got := captured(t, func(a *app) { _ = a.printJSON(hostile) })
	if err := json.Unmarshal([]byte(got), &back); err != nil || back != hostile || strings.ContainsAny(got, controls) {
		t.Errorf("JSON: %q, %v", got, err)
	}
}

func TestTheProgressBarKeepsOutOfTheWay(t *testing.T) {
	work := func(a *app) {
		a.console.progress("mixing", 1, 4)
		a.console.say("a line")
		a.console.progress("mixing", 4, 4)
	}
	if got := captured(t, work); got != "a line\n" {
		t.Errorf("without a terminal: %q", got)
	}
	got := captured(t, func(a *app) { a.console.showBars = true; work(a) })
	before, after, _ := strings.Cut(got, "\ra line\n")
	for _, part := range []string{before, strings.TrimSuffix(after, "\r")} {
		drawn, wiped := strings.Contains(part, "(1/4)"), strings.TrimSpace(part[strings.LastIndex(part, "\r")+1:]) == ""
		if !drawn || !wiped {
			t.Errorf("on a terminal: %q", got)
		}
	}
}
