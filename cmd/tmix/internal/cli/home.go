package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/term"

	"github.com/tracemix/tmix/agent"
)

const ByteOrderMark = "\ufeff"

// ErrNoTerminal means that a passphrase must come from a file.
var ErrNoTerminal = errors.New("there is no terminal on which to ask for the passphrase")

func (a *App) OpenHome() (*agent.Home, error) {
	if a.HomeDir == "" {
		return nil, errors.New("no home: this command acts as a party, so pass --home FOLDER, or set TMIX_HOME; tmix keygen makes one")
	}
	return agent.OpenHome(a.HomeDir, func() ([]byte, error) { return a.Passphrase(a.PassphraseFile, "Passphrase for "+a.HomeDir) })
}

// Passphrase reads the first line of a file, or else asks.
func (a *App) Passphrase(file, prompt string) (passphrase []byte, err error) {
	if file == "" {
		passphrase, err = a.askSecret(prompt)
	} else if passphrase, err = ReadSmallFile(file); err == nil {
		passphrase, _, _ = bytes.Cut(bytes.TrimPrefix(passphrase, []byte(ByteOrderMark)), []byte("\n"))
		passphrase = bytes.TrimSuffix(passphrase, []byte("\r"))
	}
	if err == nil && len(passphrase) == 0 {
		err = errors.New("the passphrase is empty")
	}
	return passphrase, err
}

// askSecret reads a line from the terminal, unseen.
func (a *App) askSecret(prompt string) ([]byte, error) {
	keyboard := a.Stdin
	if !IsTerminal(keyboard) && IsTerminal(a.Console.file) { // as in compare | trace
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
		return nil, fmt.Errorf("%w: pass --passphrase-file FILE, or set TMIX_PASSPHRASE_FILE", ErrNoTerminal)
	}
	a.Console.onRestore(func() { _ = term.Restore(fd, state) })
	defer a.Console.onRestore(nil)
	fmt.Fprintf(a.Console, "%s: ", prompt)
	defer fmt.Fprintln(a.Console)
	return term.ReadPassword(fd)
}
