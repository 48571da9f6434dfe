package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/term"

	"github.com/tracemix/tmix/agent"
)

const byteOrderMark = "\ufeff"

func (a *app) openHome() (*agent.Home, error) {
	if a.homeDir == "" {
		return nil, errors.New("no home: this command acts as a party, so pass --home FOLDER, or set TMIX_HOME; tmix keygen makes one")
	}
	return agent.OpenHome(a.homeDir, func() ([]byte, error) { return a.passphrase("Passphrase for " + a.homeDir) })
}

// passphrase reads the first line of the passphrase file, or else asks.
func (a *app) passphrase(prompt string) (passphrase []byte, err error) {
	if a.passphraseFile == "" {
		passphrase, err = a.askSecret(prompt)
	} else if passphrase, err = readSmallFile(a.passphraseFile); err == nil {
		passphrase, _, _ = bytes.Cut(bytes.TrimPrefix(passphrase, []byte(byteOrderMark)), []byte("\n"))
		passphrase = bytes.TrimSuffix(passphrase, []byte("\r"))
	}
	if err == nil && len(passphrase) == 0 {
		err = errors.New("the passphrase is empty")
	}
	return passphrase, err
}

// askSecret reads a line from the terminal, unseen.
func (a *app) askSecret(prompt string) ([]byte, error) {
	keyboard := a.stdin
	if !isTerminal(keyboard) && isTerminal(a.console.file) { // as in compare | trace
		name := "/dev/tty"
		if runtime.GOOS == "windows" {
			name = "CONIN$"
		}
		if tty, err := os.OpenFile(name, os.O_RDWR, 0); err == nil {
			defer tty.Close()
			keyboard = tty
		}
	}
	fd := int(keyboard.Fd())
	state, err := term.GetState(fd)
	if err != nil {
		return nil, errors.New("there is no terminal on which to ask for the passphrase: pass --passphrase-file FILE, or set TMIX_PASSPHRASE_FILE")
	}
	a.console.onRestore(func() { _ = term.Restore(fd, state) })
	defer a.console.onRestore(nil)
	fmt.Fprintf(a.console, "%s: ", prompt)
	defer fmt.Fprintln(a.console)
	return term.ReadPassword(fd)
}
