package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/internal/testcert"
	"github.com/tracemix/tmix/wire"
)

// No script waits this long unless something is wrong.
const patience = 2 * time.Minute

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tmix": main}) }

func TestScripts(t *testing.T) { testscript.Run(t, scriptParams("testdata/script")) }

// scriptParams runs the scripts in dir with real tmix processes. Beside
// testscript's own commands they have:
//
//	exits N ARG...            run tmix, which must end with status N
//	typing LINES N ARG...     the same on a terminal, where the user types the lines
//	parties NAME...           make a home for each, in a folder of that name
//	start NAME ARG...         run tmix in the background, writing NAME.out and NAME.err
//	startboard [ARG...]       start "board" on a free port, and set TMIX_BOARD
//	servers NAME...           start serve from each of those homes
//	ends NAME N               wait for it to end, with status N
//	terminate NAME            send it SIGTERM; it must end with status 0
//	interrupt NAME            send it SIGINT
//	crash NAME                send it SIGKILL, and wait for it to end
//	await FILE REGEXP [VAR]   wait for a match in a file, stdout or stderr; VAR gets its last group
//	samelines FILE FILE       compare two files, whatever the order of their lines
//	rewrite FILE HOW          flip a bit, cut its end off, or save it as windows does
//	get URL                   fetch a page to stdout
//	download URL FILE         fetch it to a file
//	awaitpage URL TEXT        fetch it until it has that text, and then to stdout
//	certificates              write ca.pem, cert.pem and key.pem, for loopback
//	cheat HOME                have a server that is not running post its next step, with a wrong proof
//	misbehave HOME            have a submitter sign and post a step that is not its own
func scriptParams(dir string) testscript.Params {
	commands := map[string]func(*testscript.TestScript, bool, []string){}
	for name, command := range map[string]func(*testscript.TestScript, []string){
		"exits": scriptExits, "parties": scriptParties, "start": scriptStart, "startboard": scriptStartBoard,
		"servers": scriptServers, "ends": scriptEnds, "terminate": scriptTerminate, "await": scriptAwait,
		"samelines": scriptSameLines, "rewrite": scriptRewrite, "get": scriptGet, "crash": scriptCrash, "typing": scriptTyping,
		"download": scriptDownload, "awaitpage": scriptAwaitPage,
		"interrupt": scriptInterrupt, "certificates": scriptCertificates, "misbehave": scriptMisbehave, "cheat": scriptCheat,
	} {
		commands[name] = func(ts *testscript.TestScript, negated bool, args []string) {
			if negated {
				ts.Fatalf("%s cannot be negated", name)
			}
			command(ts, args)
		}
	}
	return testscript.Params{Dir: dir, Cmds: commands, Setup: func(env *testscript.Env) error {
		env.Setenv("TMIX_CACHE", filepath.Join(env.WorkDir, ".cache"))
		env.Values[processesKey{}] = map[string]*process{}
		return nil
	}}
}

func checkStatus(ts *testscript.TestScript, err error, want string) {
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != want {
		ts.Fatalf("exit status %d, want %s", got, want)
	}
}

func scriptExits(ts *testscript.TestScript, args []string) {
	err := ts.Exec("tmix", args[1:]...)
	if strings.Contains(ts.ReadFile("stderr"), "goroutine ") { // a panic also has status 2
		ts.Fatalf("tmix panicked")
	}
	checkStatus(ts, err, args[0])
}

func scriptParties(ts *testscript.TestScript, names []string) {
	for _, name := range names {
		_, err := agent.CreateHome(ts.MkAbs(name), name, nil)
		ts.Check(err)
	}
}

type processesKey struct{}

// A process is a tmix in the background.
type process struct {
	*os.Process
	ended chan struct{}
	err   error
}

func processes(ts *testscript.TestScript) map[string]*process {
	return ts.Value(processesKey{}).(map[string]*process)
}

func scriptEnv(ts *testscript.TestScript) (env []string) {
	for _, key := range []string{"TMIX_HOME", "TMIX_MANIFEST", "TMIX_BOARD", "TMIX_PASSPHRASE_FILE", "TMIX_CACHE", "GOCOVERDIR", "GORACE"} {
		env = append(env, key+"="+ts.Getenv(key))
	}
	return env
}

func scriptStart(ts *testscript.TestScript, args []string) {
	name, cmd := args[0], exec.Command("tmix", args[1:]...)
	cmd.Dir, cmd.Env = ts.MkAbs("."), scriptEnv(ts)
	stdout, err := os.Create(ts.MkAbs(name + ".out"))
	ts.Check(err)
	defer stdout.Close()
	stderr, err := os.Create(ts.MkAbs(name + ".err"))
	ts.Check(err)
	defer stderr.Close()
	cmd.Stdout, cmd.Stderr = stdout, stderr
	ts.Check(cmd.Start())
	p := &process{Process: cmd.Process, ended: make(chan struct{})}
	processes(ts)[name] = p
	go func() {
		p.err = cmd.Wait()
		close(p.ended)
	}()
	ts.Defer(func() {
		_ = p.Kill() // it may have ended
		<-p.ended
	})
}

func scriptStartBoard(ts *testscript.TestScript, args []string) {
	scriptStart(ts, append([]string{"board", "board", "--store", "store", "--listen", "127.0.0.1:0"}, args...))
	scriptAwait(ts, []string{"board.out", `((?:nats|tls)://\S+)\n`, "TMIX_BOARD"})
}

func scriptServers(ts *testscript.TestScript, names []string) {
	for _, name := range names {
		scriptStart(ts, []string{name, "serve", "--home", name})
	}
}

func scriptEnds(ts *testscript.TestScript, args []string) {
	p := processes(ts)[args[0]]
	select {
	case <-p.ended:
	case <-time.After(patience):
		ts.Fatalf("%s still runs:\n%s", args[0], ts.ReadFile(args[0]+".err"))
	}
	ts.Logf("%s", ts.ReadFile(args[0]+".err"))
	checkStatus(ts, p.err, args[1])
}

func scriptTerminate(ts *testscript.TestScript, args []string) {
	ts.Check(processes(ts)[args[0]].Signal(syscall.SIGTERM))
	scriptEnds(ts, []string{args[0], "0"})
}

func scriptInterrupt(ts *testscript.TestScript, args []string) {
	ts.Check(processes(ts)[args[0]].Signal(os.Interrupt))
}

func scriptCrash(ts *testscript.TestScript, args []string) {
	p := processes(ts)[args[0]]
	ts.Check(p.Kill())
	<-p.ended
}

func scriptAwait(ts *testscript.TestScript, args []string) {
	pattern, err := regexp.Compile("(?m)" + args[1])
	ts.Check(err)
	// Nothing announces that a file has grown.
	poll, deadline := time.Tick(10*time.Millisecond), time.Now().Add(patience)
	for ; ; <-poll {
		content := ts.ReadFile(args[0])
		if match := pattern.FindStringSubmatch(content); match != nil {
			if len(args) > 2 {
				ts.Setenv(args[2], match[len(match)-1])
			}
			return
		}
		if args[0] == "stdout" || args[0] == "stderr" || time.Now().After(deadline) {
			ts.Fatalf("no match for %q in %s:\n%s", args[1], args[0], content)
		}
	}
}

func scriptSameLines(ts *testscript.TestScript, args []string) {
	got, want := slices.Sorted(strings.Lines(ts.ReadFile(args[0]))), slices.Sorted(strings.Lines(ts.ReadFile(args[1])))
	if !slices.Equal(got, want) {
		ts.Fatalf("%s has %q, and %s has %q", args[0], got, args[1], want)
	}
}

func scriptRewrite(ts *testscript.TestScript, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	switch args[1] {
	case "flip":
		data[len(data)-1] ^= 1
	case "cut":
		data = data[:len(data)-1]
	case "windows":
		data = []byte(cli.ByteOrderMark + strings.ReplaceAll(string(data), "\n", " \r\n"))
	default:
		ts.Fatalf("unknown way to rewrite: %s", args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o600))
}

func scriptGet(ts *testscript.TestScript, args []string) {
	response, err := http.Get(args[0])
	ts.Check(err)
	defer response.Body.Close()
	fmt.Fprintln(ts.Stdout(), response.Status)
	_, err = io.Copy(ts.Stdout(), response.Body)
	ts.Check(err)
}

func scriptCertificates(ts *testscript.TestScript, _ []string) {
	_, err := testcert.New(ts.MkAbs("."))
	ts.Check(err)
}

func scriptMisbehave(ts *testscript.TestScript, args []string) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	manifest, err := cli.ReadManifest(ts.MkAbs(cli.DefaultManifest))
	ts.Check(err)
	home, err := agent.OpenHome(ts.MkAbs(args[0]), nil)
	ts.Check(err)
	log, err := board.Dial(ctx, manifest, board.ClientOptions{URLs: []string{ts.Getenv("TMIX_BOARD")}, Signer: home.Signer()})
	ts.Check(err)
	defer log.Close()
	slot := wire.Slot{Author: home.Signer().Identity().Name, Instance: "mix", Step: "decrypt"}
	post, err := home.Signer().Seal(manifest, wire.Draft{Slot: slot, Basis: manifest.ID(), Body: wire.EncodeFields(nil)})
	ts.Check(err)
	ts.Check(log.Append(ctx, post))
}
