package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func TestExitStatus(t *testing.T) {
	for want, errs := range map[int][]error{
		exitFault:   {&protocols.Fault{}, protocols.ErrNoClassFits, agent.ErrHistory, board.ErrRewritten, board.ErrDamaged, CheckFailed("no")},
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
	err := WriteFile(path, false, func(w io.Writer) error {
		return &os.PathError{Op: "write", Path: w.(*os.File).Name(), Err: errors.New("the disk is full")}
	})
	if left, _ := os.ReadDir(dir); len(left) > 0 || err == nil || err.Error() != "cannot write "+path+": the disk is full" {
		t.Errorf("got %v, and left %v", err, left)
	}
}

// captured returns what an app writes to standard output and error together.
func captured(t *testing.T, use func(a *App)) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	use(NewApp(os.Stdin, file, file))
	data, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestUsersTextNeverReachesATerminalRaw(t *testing.T) {
	const controls = "\x1b\r\x7f\u009b\u202e"
	const hostile = "a" + controls + "z"
	for name, use := range map[string]func(a *App){
		"note":  func(a *App) { a.Console.Say("%s", hostile) },
		"error": func(a *App) { a.Finish(errors.New(hostile), false) },
		"log":   func(a *App) { a.Console.logger(hclog.Info).Warn(hostile, "cause", errors.New(hostile)) },
		"text":  func(a *App) { _ = a.Print(nil, new(view.Text).Line("%s", hostile)) },
	} {
		if got := captured(t, use); strings.ContainsAny(got, controls) || !strings.Contains(got, `a\x1b`) {
			t.Errorf("%s: %q", name, got)
		}
	}
	var back string
	got := captured(t, func(a *App) { _ = a.PrintJSON(hostile) })
	if err := json.Unmarshal([]byte(got), &back); err != nil || back != hostile || strings.ContainsAny(got, controls) {
		t.Errorf("JSON: %q, %v", got, err)
	}
}

func TestTheProgressBarKeepsOutOfTheWay(t *testing.T) {
	work := func(a *App) {
		a.Console.Progress("mixing", 1, 4)
		a.Console.Say("a line")
		a.Console.Progress("mixing", 4, 4)
	}
	if got := captured(t, work); got != "a line\n" {
		t.Errorf("without a terminal: %q", got)
	}
	got := captured(t, func(a *App) { a.Console.showBars = true; work(a) })
	before, after, _ := strings.Cut(got, "\ra line\n")
	for _, part := range []string{before, strings.TrimSuffix(after, "\r")} {
		drawn, wiped := strings.Contains(part, "(1/4)"), strings.TrimSpace(part[strings.LastIndex(part, "\r")+1:]) == ""
		if !drawn || !wiped {
			t.Errorf("on a terminal: %q", got)
		}
	}
}
