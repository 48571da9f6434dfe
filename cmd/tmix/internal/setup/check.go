package setup

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
)

func CheckCommand(a *cli.App) *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Test a home, or a backup of one, against the manifest and the board",
		Long: `Open the home with its passphrase, read its seed and journal, and hold them against
the manifest and the board. It posts nothing and changes nothing, so it can try a
backup, and can run beside tmix serve.`,
		Example: "  tmix check --home /mnt/backup/north",
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(0, 0),
		RunE:    a.Run(func(ctx context.Context, _ []string) error { return check(ctx, a, from) }),
	}
	cli.AddFromFlag(cmd, &from)
	return cmd
}

func check(ctx context.Context, a *cli.App, from string) error {
	source, err := a.OpenSource(from)
	if err != nil {
		return err
	}
	home, err := a.OpenHome()
	if err != nil {
		return err
	}
	inspection, err := agent.Inspect(ctx, a.Config(source.Manifest, home), source.Source)
	if err != nil {
		return err
	}
	name := home.Signer().Identity().Name
	posts, forgotten := inspection.Posts()
	if forgotten > 0 {
		return cli.CheckFailed("the journal is stale: it lacks %d of the %s by %s on the board, so this home is an older copy, and may post some rows or queries a second time",
			forgotten, english.Counted(posts, "post"), name)
	}
	roles := source.Manifest.Roles(name).String()
	page := new(view.Text).Line("The home of %s (%s) is sound, and fits mixnet %s.", name, roles, view.MixnetName(source.Manifest))
	if posts == 0 {
		page.Line("The board has no post of %s yet. Its seed is made when it first takes part, so check a backup again after that.", name)
	} else {
		page.Line("Its journal agrees with the board, which has %s by %s.", english.Counted(posts, "post"), name)
	}
	return a.Print(map[string]any{"ok": true, "name": name, "roles": roles, "posts": posts}, page)
}
