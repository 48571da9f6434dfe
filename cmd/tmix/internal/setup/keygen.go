package setup

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

const identityFile = "identity.pub"

func KeygenCommand(a *cli.App) *cobra.Command {
	var protect bool
	cmd := &cobra.Command{
		Use:   "keygen NAME",
		Short: "Make a party's home, and identity.pub in it",
		Long: `Make a party's home folder, with new keys. Send identity.pub to the organiser,
and keep the rest to yourself. The home is --home, or else a folder called NAME.
An identity is never overwritten.`,
		Example: "  tmix keygen north --home ~/.tmix --passphrase",
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(1, 1),
		RunE:    func(_ *cobra.Command, args []string) error { return keygen(a, args[0], protect) },
	}
	cmd.Flags().BoolVar(&protect, "passphrase", false, "ask for a passphrase that protects the identity and every seed")
	return cmd
}

func keygen(a *cli.App, name string, protect bool) error {
	var passphrase []byte
	if protect || a.PassphraseFile != "" {
		var err error
		if passphrase, err = newPassphrase(a, a.PassphraseFile); err != nil {
			return err
		}
	}
	dir := cmp.Or(a.HomeDir, name)
	home, err := agent.CreateHome(dir, name, passphrase)
	if err != nil {
		return err
	}
	if a.HomeDir == "" {
		a.Console.Say("no --home was given, so the home is the folder %s", dir)
	}
	if passphrase != nil {
		a.Console.Say("the home is under a passphrase, and cannot be opened without it")
	}
	fingerprint, public := home.Signer().Identity().Fingerprint(), filepath.Join(dir, identityFile)
	return a.Print(
		map[string]string{"name": name, "fingerprint": fingerprint, "home": dir, "identity": public},
		new(view.Text).Line("%s has the fingerprint %s. Send %s to the organiser.", name, fingerprint, public))
}
