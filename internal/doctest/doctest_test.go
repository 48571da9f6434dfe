//go:build unix

package doctest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// tours are the pages whose commands are run, the slowest first. The pages of one tour share a shell.
var tours = [][]string{
	{
		"docs/guides/deploy/README.md",
		"docs/guides/deploy/setup.md",
		"docs/guides/deploy/board.md",
		"docs/guides/deploy/servers.md",
		"docs/guides/deploy/mirror.md",
		"docs/guides/deploy/submit.md",
		"docs/guides/deploy/backup.md",
		"docs/guides/deploy/close.md",
		"docs/guides/deploy/recovery.md",
		"docs/guides/deploy/site.md",
		"docs/guides/deploy/publish.md",
		"docs/guides/deploy/retire.md",
	},
	{"docs/guides/deploy/cluster.md"},
	{"docs/guides/election.md"},
	{"docs/guides/registry.md"},
	{"docs/guides/corrections.md"},
	{"README.md"},
}

// patience ends a page that waits for something that never comes.
const patience = 5 * time.Minute

func TestPages(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds tmix, and holds whole elections")
	}
	bin := build(t)
	for _, tour := range tours {
		t.Run(strings.TrimPrefix(tour[0], "docs/guides/"), func(t *testing.T) {
			t.Parallel()
			follow(t, tour, bin)
		})
	}
}

// build returns a folder that holds a fresh tmix.
func build(t *testing.T) string {
	// go test cannot see what go build reads, but it does notice a change in a folder that a test has listed.
	must(t, filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	}))
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-o", bin, root+"/cmd/tmix").CombinedOutput(); err != nil {
		t.Fatalf("building tmix: %v\n%s", err, out)
	}
	return bin
}

// follow runs a tour as a reader would, and checks what it shows.
func follow(t *testing.T, tour []string, bin string) {
	var steps []step
	for _, name := range tour {
		more := readPage(t, name).steps(t)
		if len(more) == 0 {
			t.Fatalf("%s has no commands", name)
		}
		steps = append(steps, more...)
	}
	home, work := t.TempDir(), t.TempDir()
	must(t, os.CopyFS(filepath.Join(home, "tmix/docs/examples"), os.DirFS(root+"/docs/examples")))
	script := "set -euo pipefail\n"
	for i, s := range steps {
		script += fmt.Sprintf("exec > ~/%d.stdout 2> ~/%[1]d.stderr\n%s", i, s.commands)
	}
	script, err := onLoopback(script)
	must(t, err)
	failure := runBash(t, script, work, "HOME="+home, "TMPDIR="+home, "LC_ALL=C", "PATH="+bin+":"+os.Getenv("PATH"))

	printed := func(i int, stream string) (string, bool) {
		data, err := os.ReadFile(filepath.Join(home, fmt.Sprintf("%d.%s", i, stream)))
		return string(data), err == nil
	}
	for i, s := range steps {
		stdout, _ := printed(i, "stdout")
		stderr, _ := printed(i, "stderr")
		nextBegan := false
		if i+1 < len(steps) {
			_, nextBegan = printed(i+1, "stdout")
		}
		if failure != nil && !nextBegan {
			t.Fatalf("%s:%d: %v\n%s\n%s%s%s", s.page, s.line, failure, s.commands, stderr, stdout, backgroundLogs(work))
		}
		if err := checkOutput(s.shown, stdout, stderr); s.shown != "" && err != nil {
			t.Errorf("%s:%d: %v\n%s\n%s%s", s.page, s.line, err, s.commands, stderr, stdout)
		}
	}
}

// runBash runs a script, and ends whatever that leaves running.
func runBash(t *testing.T, script, dir string, env ...string) error {
	file := filepath.Join(t.TempDir(), "page.sh")
	must(t, os.WriteFile(file, []byte(script), 0o600))
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, "bash", file)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = dir, env, &syscall.SysProcAttr{Setpgid: true}
	must(t, cmd.Start())
	err := cmd.Wait()
	if left := syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) == nil; left && err == nil {
		err = errors.New("the page leaves a process running")
	}
	return errors.Join(err, ctx.Err())
}

// backgroundLogs returns what the page's board and servers wrote.
func backgroundLogs(dir string) (logs string) {
	files, _ := filepath.Glob(filepath.Join(dir, "*.out"))
	for _, file := range files {
		data, _ := os.ReadFile(file)
		logs += fmt.Sprintf("\n%s:\n%s", filepath.Base(file), data)
	}
	return logs
}

var (
	documentedAddress = regexp.MustCompile(`(?:127\.0\.0\.1|[\w.-]+\.example\.org):(\d+)`)
	anyHost           = regexp.MustCompile(`(?:://|--(?:listen|metrics|board)[ =](?:\w+://)?)([^\s:/]*)`)
)

// onLoopback moves each documented port to a free one, and refuses a script that names another host.
func onLoopback(script string) (string, error) {
	moved := map[string]string{}
	var err error
	script = documentedAddress.ReplaceAllStringFunc(script, func(address string) string {
		_, port, _ := strings.Cut(address, ":")
		if moved[port] == "" && err == nil {
			moved[port], err = freeAddress()
		}
		return moved[port]
	})
	for _, match := range anyHost.FindAllStringSubmatch(script, -1) {
		if match[1] != "127.0.0.1" && err == nil {
			err = fmt.Errorf("a command names the host %q; put %s before its block", match[1], notRun)
		}
	}
	return script, err
}

// Ports come from below the range that the system hands out, so that no other
// socket takes one while a page restarts its board.
var (
	firstPort  = 20000 + rand.Int32N(10000)
	portsTried atomic.Int32
)

func freeAddress() (address string, err error) {
	for range 100 {
		address = fmt.Sprintf("127.0.0.1:%d", firstPort+portsTried.Add(1))
		var listener net.Listener
		if listener, err = net.Listen("tcp", address); err == nil {
			return address, listener.Close()
		}
	}
	return "", err
}

func TestOnLoopback(t *testing.T) {
	script, err := onLoopback("tls://board.example.org:4222 tls://127.0.0.1:4222 tls://127.0.0.1:9464")
	if got := strings.Fields(script); err != nil || got[0] != got[1] || got[1] == got[2] || strings.Contains(script, ":4222") {
		t.Errorf("got %q, %v", script, err)
	}
	for script, host := range map[string]string{"git clone https://example.org/tmix": `"example.org"`, "tmix board --listen :4222": `""`} {
		if _, err := onLoopback(script); err == nil || !strings.Contains(err.Error(), "names the host "+host) {
			t.Errorf("%s: got %v", script, err)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
