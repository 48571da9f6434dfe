package serving

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func ApproveCommand(a *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "approve [ID]",
		Short: "List what waits for this server's operator, or allow it (operator)",
		Long: `Without ID, list what waits for this server's operator: what is asked, and what it
could give away. ID is close, or a query's id, or enough of its start.

The decision is left in the home, for tmix serve to post. It is final.`,
		GroupID: cli.GroupMix,
		Args:    cli.Takes(0, 1),
		RunE: a.Run(func(ctx context.Context, args []string) error {
			desk, err := openDesk(ctx, a)
			if err != nil {
				return err
			}
			if len(args) == 0 {
				return listWaiting(a, desk)
			}
			return decide(ctx, a, desk, args[0], true, true)
		}),
	}
}

func DenyCommand(a *cli.App) *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "deny ID",
		Short: "Refuse the close or a query (operator)",
		Long: `Refuse something that tmix approve lists. A denied query is released, and its
querier is told. A denied close ends the mixnet: nothing is ever mixed.

With a threshold of T, a denial is a vote. It has that effect only once fewer
than T servers are left who could approve. If T do, this server works too.

The decision is left in the home, for tmix serve to post. It is final.`,
		GroupID: cli.GroupMix,
		Args:    cli.Takes(1, 1),
		RunE: a.Run(func(ctx context.Context, args []string) error {
			desk, err := openDesk(ctx, a)
			if err != nil {
				return err
			}
			return decide(ctx, a, desk, args[0], false, yes)
		}),
	}
	cli.AddYesFlag(cmd, &yes)
	return cmd
}

// A desk is a server's operator's view of the board. It takes no lock on the
// home, since tmix serve has that.
type desk struct {
	home    *agent.Home
	server  string
	machine *protocols.Machine
}

func openDesk(ctx context.Context, a *cli.App) (*desk, error) {
	config, err := a.Party(wire.Server)
	if err != nil {
		return nil, err
	}
	log, err := a.Board(config.Manifest, nil)
	if err != nil {
		return nil, err
	}
	follower, err := agent.Follow(config, log, protocols.Preparation)
	if err != nil {
		return nil, err
	}
	a.CheckpointAtEnd(follower)
	return &desk{config.Home, config.Home.Signer().Identity().Name, follower.Machine()}, follower.CatchUp(ctx)
}

// waiting returns the instances for which this server has posted no decision yet.
func (d *desk) waiting() (instances []string) {
	for _, status := range d.machine.Waiting() {
		if status.NeedsApproval() && slices.Contains(status.Awaited, d.server) {
			instances = append(instances, status.Instance)
		}
	}
	return instances
}

// decision returns "approved" or "denied" if the home holds one, or else "".
func (d *desk) decision(instance string) (string, error) {
	approve, found, err := d.home.Decision(d.machine.Manifest(), instance)
	if !found {
		return "", err
	}
	return decisionWord(approve), nil
}

func decisionWord(approve bool) string {
	if approve {
		return "approved"
	}
	return "denied"
}

// find returns the instance that an operator's ID stands for.
func (d *desk) find(id string) (instance string, err error) {
	prefix := strings.ToLower(strings.TrimSpace(id))
	if prefix == view.CloseID {
		return protocols.Mix, nil
	}
	matches := slices.DeleteFunc(d.machine.Queries(), func(q protocols.QueryReport) bool {
		return prefix == "" || !strings.HasPrefix(q.ID.String(), prefix)
	})
	switch len(matches) {
	case 0:
		return "", fmt.Errorf("unknown id %q: it is neither %s nor a query's; tmix approve lists what waits", id, view.CloseID)
	case 1:
		return matches[0].ID.String(), nil
	default:
		return "", fmt.Errorf("%d queries start with %q: give more of the id", len(matches), id)
	}
}

func decide(ctx context.Context, a *cli.App, d *desk, id string, approve, yes bool) error {
	instance, err := d.find(id)
	if err != nil {
		return err
	}
	id, title, decision := instance, protocols.InstanceTitle(instance), decisionWord(approve)
	if instance == protocols.Mix {
		id, title = view.CloseID, "the close"
	}
	switch earlier, err := d.decision(instance); {
	case err != nil:
		return err
	case earlier == decision: // repeating it does nothing
	case earlier != "":
		if manifest := d.machine.Manifest(); manifest.Quorum() < len(manifest.Servers) { // the others may have outvoted it
			earlier += " by " + d.server
		}
		return cli.Refused("%s is already %s, and the first decision is final", title, earlier)
	case d.decidedByOthers(instance) != "":
		return reportLate(a, id, title, decision, d.decidedByOthers(instance))
	case !slices.Contains(d.waiting(), instance):
		if status := d.machine.Status(instance); status.State != protocols.Unfollowed {
			return cli.Refused("%s does not wait for a decision by %s: %s", title, d.server, strings.TrimPrefix(status.String(), title+": "))
		}
		return cli.Refused("%s does not wait for a decision by %s", title, d.server)
	default:
		if instance == protocols.Mix && !approve {
			if err := a.Confirm(ctx, yes, d.warnOfDenial(), "nothing is decided"); err != nil {
				return err
			}
		}
		if err := d.home.Decide(d.machine, instance, approve); err != nil {
			return err
		}
		if others := votesOn(d.machine.Status(instance)).Denials - 1; !approve && others > 0 {
			a.Console.Say("a denial is a vote: %s goes ahead if enough others approve, and it takes %s to stop it", title, english.Counted(others, "more denial"))
		}
	}
	return a.Print(map[string]string{"id": id, "decision": decision},
		new(view.Text).Line("%s has %s %s; tmix serve posts the decision", d.server, decision, title))
}
