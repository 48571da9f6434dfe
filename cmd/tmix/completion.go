package main

import (
	"errors"

	"github.com/spf13/cobra"
)

// addCompletion adds cobra's completion command, which otherwise answers an
// unknown shell with its help and status 0: a script would source that.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			cmd.Args = cobra.ArbitraryArgs
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New("name a shell: bash, zsh, fish or powershell")
			}
		}
	}
}
