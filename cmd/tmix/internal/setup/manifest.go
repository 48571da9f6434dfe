package setup

import (
	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

func ManifestCommand(a *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "manifest",
		Short: "Show the parties, columns and policy that a manifest fixes",
		Long: `Show what the manifest says. Each party should read this, and compare the
fingerprints with the others, before it takes part.`,
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(0, 0),
		RunE: func(*cobra.Command, []string) error {
			manifest, err := a.LoadManifest()
			if err != nil {
				return err
			}
			described, page := view.DescribeManifest(manifest), new(view.Text)
			described.Write(page)
			return a.Print(described, page)
		},
	}
}
