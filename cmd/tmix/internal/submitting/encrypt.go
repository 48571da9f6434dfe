package submitting

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

type encryptFlags struct {
	out, from, submitter string
	force                bool
	table                table.Options
}

func EncryptCommand(a *cli.App) *cobra.Command {
	var f encryptFlags
	cmd := &cobra.Command{
		Use:   "encrypt TABLE -o FILE",
		Short: "Encrypt a table for a submitter to post, and print receipts (sender)",
		Long: `Encrypt a table's rows without posting them, so that the submitter never sees
the records. It waits for the servers' keys, or takes them from an archive, and
needs no home. With a row's receipt, tmix inputs --receipt finds it on the board.`,
		Example: "  tmix encrypt machine7.csv -o machine7.rows --from keys.log > receipts.csv",
		GroupID: cli.GroupMix,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return encrypt(ctx, a, args[0], f) }),
	}
	cmd.Flags().StringVarP(&f.out, "out", "o", "", "the `file` to write, for tmix submit")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
	cmd.Flags().StringVar(&f.submitter, "for", "", "the `name` of the submitter who will post the rows, where corrections are allowed (default: the home's, or the only one)")
	cli.AddFromFlag(cmd, &f.from)
	f.table.AddFlags(cmd.Flags())
	return cmd
}

func encrypt(ctx context.Context, a *cli.App, path string, f encryptFlags) error {
	switch {
	case f.out == "" || f.out == "-":
		return errors.New("-o needs the name of a file for the encrypted rows; the receipts go to standard output")
	case cli.SameFile(f.out, path):
		return errors.New("-o names the table itself, which would be lost")
	}
	if err := cli.CheckDestination(f.out, f.force); err != nil {
		return cli.OrForce(err)
	}
	source, err := a.OpenSource(f.from)
	if err != nil {
		return err
	}
	warnOfModulus(a, source.Manifest)
	submitter, err := chooseSubmitter(a, source.Manifest, f.submitter)
	if err != nil {
		return err
	}
	t, err := a.ReadTable(path, f.table)
	if err != nil {
		return err
	}
	rows, err := a.RowsOf(t, source.Manifest)
	if err != nil {
		return err
	}
	follower, err := a.Read(ctx, source, protocols.Intake, func(f *agent.Follower) error { return f.Await(ctx, protocols.Keys) })
	if err != nil {
		return err
	}
	file, receipts, err := follower.EncryptFor(ctx, submitter, rows)
	if err != nil {
		return err
	}
	if err := cli.WriteBytes(f.out, f.force, file.Encode()); err != nil {
		return cli.OrForce(err)
	}
	a.Console.Say("wrote %s to %s", english.Counted(len(rows), "encrypted row"), f.out)
	if source.Manifest.Corrections {
		a.Console.Say("only %s can post them; %s", submitter, provisional)
	}
	return a.PrintListing(listReceipts(source.Manifest, receipts, linesOf(t)))
}

// chooseSubmitter returns whose the rows will be. Without corrections they are anyone's.
func chooseSubmitter(a *cli.App, manifest *wire.Manifest, name string) (string, error) {
	all := manifest.Submitters
	names := english.Some(len(all), 20, func(i int) string { return all[i].Name })
	switch {
	case name != "" && !manifest.Roles(name).Has(wire.Submitter):
		return "", fmt.Errorf("--for %q is not among the submitters: %s", name, names)
	case name != "" || !manifest.Corrections:
		return name, nil
	case len(all) == 1:
		return all[0].Name, nil
	}
	if a.HomeDir != "" {
		home, err := a.OpenHome()
		if err != nil {
			return "", err
		}
		if home.CheckRole(manifest, wire.Submitter) == nil {
			return home.Signer().Identity().Name, nil
		}
	}
	return "", fmt.Errorf("--for is missing: this mixnet allows corrections, so rows are encrypted for the submitter who will post them, one of %s", names)
}
