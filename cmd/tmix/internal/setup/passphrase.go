package setup

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

func PassphraseCommand(a *cli.App) *cobra.Command {
	var file string
	var remove bool
	cmd := &cobra.Command{
		Use:   "passphrase [--remove]",
		Short: "Set, change or remove the home's passphrase",
		Long: `Put the identity and every seed under a new passphrase, or under none. It asks for
the present one, if there is one, and twice for the new. Stop tmix serve before.
Backups stay as they were, so make new ones and destroy the old.`,
		Example: "  tmix passphrase --home north\n  tmix passphrase --passphrase-file old.txt --new-passphrase-file new.txt",
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(0, 0),
		RunE:    func(*cobra.Command, []string) error { return setPassphrase(a, file, remove) },
	}
	cmd.Flags().StringVar(&file, "new-passphrase-file", "", "read the new passphrase from this `file`")
	cmd.Flags().BoolVar(&remove, "remove", false, "leave the home without a passphrase")
	return cmd
}

func setPassphrase(a *cli.App, file string, remove bool) error {
	if remove && file != "" {
		return errors.New("--remove cannot go with --new-passphrase-file")
	}
	home, err := a.OpenHome()
	if err != nil {
		return err
	}
	var passphrase []byte
	outcome := "has no passphrase now: whoever can read its files has its secrets"
	if !remove {
		if passphrase, err = newPassphrase(a, file); errors.Is(err, cli.ErrNoTerminal) {
			return fmt.Errorf("%w: pass --new-passphrase-file FILE, or --remove", cli.ErrNoTerminal)
		} else if err != nil {
			return err
		}
		outcome = "is under the new passphrase, and cannot be opened without it. Its backups are as they were"
	}
	if err := home.SetPassphrase(passphrase); err != nil {
		return stopServeFirst(err)
	}
	name := home.Signer().Identity().Name
	return a.Print(map[string]any{"name": name, "passphrase": !remove}, new(view.Text).Line("The home of %s %s.", name, outcome))
}

// newPassphrase reads a file, or else asks twice.
func newPassphrase(a *cli.App, file string) ([]byte, error) {
	passphrase, err := a.Passphrase(file, "New passphrase")
	if err != nil || file != "" {
		return passphrase, err
	}
	again, err := a.Passphrase("", "The same again")
	if err == nil && !bytes.Equal(passphrase, again) {
		err = errors.New("the passphrases differ")
	}
	return passphrase, err
}

func stopServeFirst(err error) error {
	if errors.Is(err, agent.ErrHomeBusy) {
		return fmt.Errorf("%w; stop tmix serve first", err)
	}
	return err
}
