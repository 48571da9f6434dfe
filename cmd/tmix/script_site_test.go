package main

import (
	"io"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func fetch(ts *testscript.TestScript, url string) []byte {
	response, err := http.Get(url)
	ts.Check(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	ts.Check(err)
	if response.StatusCode != http.StatusOK {
		ts.Fatalf("%s: %s: %s", url, response.Status, body)
	}
	return body
}

func scriptDownload(ts *testscript.TestScript, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), fetch(ts, args[0]), 0o600))
}

func scriptAwaitPage(ts *testscript.TestScript, args []string) {
	for poll, deadline := time.Tick(50*time.Millisecond), time.Now().Add(patience); ; <-poll {
		if body := fetch(ts, args[0]); strings.Contains(string(body), args[1]) {
			_, err := ts.Stdout().Write(body)
			ts.Check(err)
			return
		} else if time.Now().After(deadline) {
			ts.Fatalf("no %q in %s:\n%s", args[1], args[0], body)
		}
	}
}
