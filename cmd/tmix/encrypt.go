package main

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
)

type encryptFlags struct {
	out, from string
	force     bool
	table     table.Options
}

func newEncryptCommand(a *app) *cobra.Command {
	var f encryptFlags
	cmd := &cobra.Command{
		Use:   "encrypt TABLE -o FILE",
		Short: "Encrypt a table for a submitter to post, and print receipts (sender)",
		Long: `Encrypt a table's rows without posting them, so that the submitter never sees
the records. It waits for the servers' keys, or takes them from an archive, and
needs no home. With a row's receipt, tmix inputs --receipt finds it on the board.`,
		Example: "  tmix encrypt machine7.csv -o machine7.rows --from keys.log > receipts.csv",
		GroupID: groupMix,
		Args:    takes(1, 1),
		RunE:    a.run(func(ctx context.Context, args []string) error { return a.encrypt(ctx, args[0], f) }),
	}
	cmd.Flags().StringVarP(&f.out, "out", "o", "", "the `file` to write, for tmix submit")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
	addFromFlag(cmd, &f.from)
	f.table.AddFlags(cmd.Flags())
	return cmd
}

func (a *app) encrypt(ctx context.Context, path string, f encryptFlags) error {
	switch {
	case f.out == "" || f.out == "-":
		return errors.New("-o needs the name of a file for the encrypted rows; the receipts go to standard output")
	case sameFile(f.out, path):
		return errors.New("-o names the table itself, which would be lost")
	}
	if err := checkDestination(f.out, f.force); err != nil {
		return orForce(err)
	}
	source, err := a.openSource(f.from)
	if err != nil {
		return err
	}
	t, err := a.readTable(path, f.table)
	if err != nil {
		return err
	}
	rows, err := a.rowsOf(t, source.manifest)
	if err != nil {
		return err
	}
	follower, err := a.read(ctx, source, protocols.Intake, func(f *agent.Follower) error { return f.Await(ctx, protocols.Keys) })
	if err != nil {
		return err
	}
	file, receipts, err := follower.Encrypt(ctx, rows)
	if err != nil {
		return err
	}
	if err := writeBytes(f.out, f.force, file.Encode()); err != nil {
		return orForce(err)
	}
	a.console.say("wrote %s to %s", counted(len(rows), "encrypted row"), f.out)
	header := []string{"id", "receipt"}
	if source.manifest.IDColumn == "" {
		header = append(header, "line") // nothing else ties a random id to its row
	}
	return a.printTable(header, len(receipts), func(i int) []string {
		return []string{receipts[i].ID, receipts[i].Code, strconv.Itoa(t.Rows[i].Line)}[:len(header)]
	})
}
