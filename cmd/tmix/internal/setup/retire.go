package setup

import (
	"bufio"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/wire"
)

func RetireCommand(a *cli.App) *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "retire",
		Short: "Destroy this server's seed, so that nothing more can be traced (operator)",
		Long: `Destroy this server's seed for the mixnet. Once any one server has done so, and
kept no backup, no query can be answered and no row linked, ever. It asks first.
Stop tmix serve before.

A submitter retires after the close, so that its home says nothing of its tables.`,
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(0, 0),
		RunE:    func(*cobra.Command, []string) error { return retire(a, yes) },
	}
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask")
	return cmd
}

func retire(a *cli.App, yes bool) error {
	config, err := a.Party(wire.Server | wire.Submitter)
	if err != nil {
		return err
	}
	name, mixnet := config.Home.Signer().Identity().Name, config.Manifest.Fingerprint()
	if !yes {
		outcome := "It can then neither submit nor sign off."
		if config.Manifest.Roles(name).Has(wire.Server) {
			outcome = "An unfinished mix can then never finish, and nothing can be traced."
		}
		a.Console.Say("This destroys the seed of %s for mixnet %s. %s Type yes to go on.", name, mixnet, outcome)
		answer, err := bufio.NewReader(a.Stdin).ReadString('\n')
		switch answer = strings.ToLower(strings.TrimSpace(answer)); {
		case answer == "" && err != nil:
			return errors.New("no answer, so the seed is kept; a script can pass --yes")
		case answer != "yes" && answer != "y":
			return cli.Refused("the answer was not yes, so the seed is kept")
		}
	}
	if err := config.Home.Retire(config.Manifest); errors.Is(err, agent.ErrHomeBusy) {
		return fmt.Errorf("%w; stop tmix serve first", err)
	} else if err != nil {
		return err
	}
	return a.Print(map[string]any{"name": name, "retired": true},
		new(view.Text).Line("%s has retired: its seed for mixnet %s is destroyed. Destroy its backups too.", name, mixnet))
}
