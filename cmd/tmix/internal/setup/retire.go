package setup

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func RetireCommand(a *cli.App) *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "retire",
		Short: "Destroy this server's seed, so that it can trace no more (operator)",
		Long: `Destroy this server's seed for the mixnet. Once too few servers have theirs, and no
backup is kept, no query can be answered and no row linked, ever. It asks first,
and says if the board shows something unfinished. Stop tmix serve before.

A submitter retires after the close, so that its home says nothing of its tables.
A querier retires so that its home no longer opens its answers.`,
		GroupID: cli.GroupTrace,
		Args:    cli.Takes(0, 0),
		RunE:    func(cmd *cobra.Command, _ []string) error { return retire(cmd.Context(), a, yes) },
	}
	cli.AddYesFlag(cmd, &yes)
	return cmd
}

func retire(ctx context.Context, a *cli.App, yes bool) error {
	config, err := a.Party(wire.Server | wire.Submitter | wire.Querier)
	if err != nil {
		return err
	}
	name, mixnet := config.Home.Signer().Identity().Name, view.MixnetName(config.Manifest)
	roles := config.Manifest.Roles(name)
	if lines, err := unfinished(ctx, a, config); ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		a.Console.Say("cannot tell whether anything is unfinished: %v", err)
	} else {
		a.Console.Warn(view.FirstOf(lines, 10)...)
	}
	if !yes {
		warning := fmt.Sprintf("This destroys the seed of %s for mixnet %s.", name, mixnet)
		if needed := config.Manifest.Quorum(); roles.Has(wire.Server) && needed < len(config.Manifest.Servers) {
			warning += fmt.Sprintf(" Once fewer than %d servers have theirs, an unfinished mix can never finish, and nothing can be traced.", needed)
		} else if roles.Has(wire.Server) {
			warning += " An unfinished mix can then never finish, and nothing can be traced."
		}
		if roles.Has(wire.Submitter) {
			warning += " It can then neither submit nor sign off."
		}
		if roles.Has(wire.Querier) {
			warning += " It can then neither ask, nor read or reveal the answers that it was given."
		}
		if err := a.Insist(ctx, warning, "the seed is kept"); err != nil {
			return err
		}
	}
	if err := config.Home.Retire(config.Manifest); err != nil {
		return stopServeFirst(err)
	}
	result := map[string]any{"name": name, "retired": true}
	page := new(view.Text).Line("%s has retired: its seed for mixnet %s is destroyed. Destroy its backups too.", name, mixnet)
	if roles.Has(wire.Server) {
		trust := view.TrustOf(config.Manifest.Terms)
		result["others_can_trace"] = trust.MayBeLost > 0
		page.Line("%s", whatOthersCanDo(trust))
	}
	return a.Print(result, page)
}

// whatOthersCanDo cannot count who has retired, since that is not posted.
func whatOthersCanDo(trust view.Trust) string {
	if trust.MayBeLost == 0 {
		return "Tracing is no longer possible for the others, since every server is needed."
	}
	return fmt.Sprintf("Tracing is still possible for any %d of the others that keep their seeds. It ends once %d servers in all have retired, and the board does not show who has.",
		trust.ToLink, trust.MayBeLost+1)
}

// A seed can be destroyed with no board, so one that is silent is not waited for long.
const (
	firstPostPatience = 3 * time.Second
	nextPostPatience  = time.Minute
)

// unfinished lists what may still need the party's seed.
func unfinished(ctx context.Context, a *cli.App, config agent.Config) (lines []string, err error) {
	log, err := a.Board(config.Manifest, nil)
	if err != nil {
		return nil, err
	}
	ctx, cancel := a.WithTimeout(ctx)
	defer cancel()
	silence := time.AfterFunc(firstPostPatience, cancel)
	defer silence.Stop()
	config.Observe = func(*protocols.Machine, *protocols.Verdict) { silence.Reset(nextPostPatience) }
	name, skip := config.Home.Signer().Identity().Name, protocols.Preparation
	roles := config.Manifest.Roles(name)
	if !roles.Has(wire.Server | wire.Querier) {
		skip = protocols.Mix
	}
	follower, err := agent.Follow(config, log, skip)
	if err == nil {
		err = follower.CatchUp(ctx)
	}
	if ctx.Err() != nil {
		return nil, errors.New("the board does not answer")
	} else if err != nil {
		return nil, err
	}
	if mix := follower.Machine().Status(protocols.Mix); !mix.State.Ended() {
		lines = append(lines, "the mix is unfinished: "+mix.String())
	}
	for _, q := range follower.Machine().Queries() {
		if !q.State.Ended() && (roles.Has(wire.Server) || q.Querier == name) {
			lines = append(lines, fmt.Sprintf("query %s by %s is unfinished", q.ID.Short(), q.Querier))
		}
	}
	return lines, nil
}
