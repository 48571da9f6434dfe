package main

import (
	"context"
	"io"
	"os/exec"
	"strings"

	"github.com/creack/pty"
	"github.com/rogpeppe/go-internal/testscript"
)

// scriptTyping runs tmix on a real terminal, where the user types some lines
// that are given with commas between. The screen goes to stdout.
func scriptTyping(ts *testscript.TestScript, args []string) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, "tmix", args[2:]...)
	cmd.Dir, cmd.Env = ts.MkAbs("."), append(scriptEnv(ts), "TERM=dumb")
	terminal, err := pty.Start(cmd)
	ts.Check(err)
	defer terminal.Close()
	_, err = io.WriteString(terminal, strings.ReplaceAll(args[0], ",", "\n")+"\n")
	ts.Check(err)
	screen, _ := io.ReadAll(terminal) // it ends with an error when tmix does
	_, err = io.WriteString(ts.Stdout(), strings.ReplaceAll(string(screen), "\r\n", "\n"))
	ts.Check(err)
	checkStatus(ts, cmd.Wait(), args[1])
}
