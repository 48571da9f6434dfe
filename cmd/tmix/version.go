package main

import (
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/crypto/residue"
)

// release may be set when building: -ldflags "-X main.release=v1.0.0".
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func newVersionCommand(a *cli.App) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, the platform and the arithmetic kernel in use",
		Args:  cli.Takes(0, 0),
		RunE: func(*cobra.Command, []string) error {
			platform := runtime.GOOS + "/" + runtime.GOARCH
			return a.Print(
				map[string]string{"version": version(), "go": runtime.Version(), "platform": platform, "kernel": residue.Kernel()},
				new(view.Text).Line("tmix %s (%s, %s, %s kernel)", version(), runtime.Version(), platform, residue.Kernel()))
		},
	}
}
