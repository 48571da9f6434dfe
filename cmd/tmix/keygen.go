package main

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
)

const identityFile = "identity.pub"

func newKeygenCommand(a *app) *cobra.Command {
	var protect bool
	cmd := &cobra.Command{
		Use:   "keygen NAME",
		Short: "Make a party's home, and identity.pub in it",
		Long: `Make a party's home folder, with new keys. Send identity.pub to the organiser,
and keep the rest to yourself. The home is --home, or else a folder called NAME.
An identity is never overwritten.`,
		Example: "  tmix keygen north --home ~/.tmix --passphrase",
		GroupID: groupSetUp,
		Args:    takes(1, 1),
		RunE:    func(_ *cobra.Command, args []string) error { return a.keygen(args[0], protect) },
	}
	cmd.Flags().BoolVar(&protect, "passphrase", false, "ask for a passphrase that protects the identity and every seed")
	return cmd
}

func (a *app) keygen(name string, protect bool) error {
	var passphrase []byte
	if protect || a.passphraseFile != "" {
		var err error
		if passphrase, err = a.newPassphrase(); err != nil {
			return err
		}
	}
	dir := cmp.Or(a.homeDir, name)
	home, err := agent.CreateHome(dir, name, passphrase)
	if err != nil {
		return err
	}
	if a.homeDir == "" {
		a.console.say("no --home was given, so the home is the folder %s", dir)
	}
	if passphrase != nil {
		a.console.say("the home is under a passphrase, and cannot be opened without it")
	}
	fingerprint, public := home.Signer().Identity().Fingerprint(), filepath.Join(dir, identityFile)
	return a.print(
		map[string]string{"name": name, "fingerprint": fingerprint, "home": dir, "identity": public},
		new(text).line("%s has the fingerprint %s. Send %s to the organiser.", name, fingerprint, public))
}

func (a *app) newPassphrase() ([]byte, error) {
	passphrase, err := a.passphrase("New passphrase")
	if err != nil || a.passphraseFile != "" {
		return passphrase, err
	}
	again, err := a.passphrase("The same again")
	if err == nil && !bytes.Equal(passphrase, again) {
		err = errors.New("the passphrases differ")
	}
	return passphrase, err
}
