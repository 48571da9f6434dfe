//go:build unix

package main

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func TestACrashIsNotTakenForBadUsage(t *testing.T) {
	const variable = "TMIX_TEST_CRASH"
	crashes := map[string]func(){"panic: boom": func() { panic("boom") }, "fatal error: sync": new(sync.Mutex).Unlock}
	if crash := crashes[os.Getenv(variable)]; crash != nil {
		abortOnCrash()
		go crash()
		select {}
	}
	for says := range crashes {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+says)
		output, err := child.CombinedOutput()
		if child.ProcessState == nil {
			t.Fatal(err)
		}
		status, _ := child.ProcessState.Sys().(syscall.WaitStatus)
		if status.Signal() != syscall.SIGABRT || status.CoreDump() || !strings.Contains(string(output), says) {
			t.Errorf("%s ended with %v, and said %.200s", says, err, output)
		}
	}
}
