package setup

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

type initFlags struct {
	threshold                     cli.ThresholdFlag
	servers, submitters, queriers []string
	policy, sample, modulus       string
	title                         string
	corrections                   bool
	columns                       cli.ColumnFlags
}

func InitCommand(a *cli.App) *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init --server PUB... --submitter PUB... --querier PUB... --policy FILE --sample TABLE",
		Short: "Write the manifest of a new mixnet (organiser)",
		Long: `Write and sign the manifest, which fixes the parties, the columns and the policy
for good. It goes to --manifest, and never overwrites one.

PUB is a party's identity.pub, or the folder that holds it. The sample gives the
column names and the default record size; none of its rows goes in.`,
		Example: `  tmix init --home org --server a.pub b.pub c.pub --submitter station.pub \
    --querier court.pub --policy policy.toml --sample ballots.csv --id voter --public booth`,
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(0, 0),
		RunE:    func(*cobra.Command, []string) error { return initMixnet(a, &f) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.servers, "server", nil, "the mix-servers' `identities`, in mixing order")
	flags.StringArrayVar(&f.submitters, "submitter", nil, "the `identities` that may post rows")
	flags.StringArrayVar(&f.queriers, "querier", nil, "the `identities` that may ask what the policy allows")
	f.threshold.AddFlag(flags)
	flags.StringVar(&f.policy, "policy", "", "the policy, a TOML `file`")
	flags.StringVar(&f.sample, "sample", "", "a `table` with the columns of those that will be submitted")
	flags.StringVar(&f.modulus, "modulus", "", "a `file` with N, in decimal or as an RSA public key in PEM (default: RSA-2048)")
	flags.StringVar(&f.title, "title", "", "the election's `name`, shown wherever the fingerprint is")
	flags.BoolVar(&f.corrections, "corrections", false, "let a submitter withdraw its own rows until it signs off")
	f.columns.AddFlags(flags, 10)
	return cmd
}

func initMixnet(a *cli.App, f *initFlags) error {
	switch {
	case f.sample == "":
		return errors.New("--sample is missing: a table gives the names of the columns")
	case f.policy == "" && f.queriers != nil:
		return errors.New("--policy is missing: without one, no querier may ask anything")
	}
	if given := f.columns.Flags.Changed; given("threshold") && given("modulus") {
		return errors.New("--modulus does not go with --threshold: that scheme has no modulus")
	}
	path := a.ManifestPath()
	if err := cli.CheckDestination(path, false); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w, and a manifest is never overwritten; name another with --manifest", err)
	} else if err != nil {
		return err
	}
	sample, err := a.ReadTable(f.sample, f.columns.Table)
	if err != nil {
		return err
	}
	terms, err := initTerms(a, f, sample)
	if err != nil {
		return err
	}
	warnings, err := checkTraceIn(terms, sample)
	if err != nil {
		return fmt.Errorf("%s: %w", f.policy, err)
	}
	home, err := a.OpenHome()
	if err != nil {
		return err
	}
	terms.Organiser = home.Signer().Identity()
	manifest, err := wire.NewManifest(terms, home.Signer())
	if err != nil {
		return err
	}
	a.Console.Warn(append(termWarnings(terms, sample), warnings...)...)
	if err := cli.WriteBytes(path, false, manifest.Encode()); err != nil {
		return err
	}
	a.ShowFingerprint(manifest)
	described := view.DescribeManifest(manifest)
	page := new(view.Text).Line("Wrote %s. Every party should see the fingerprint %s.", path, manifest.Fingerprint()).Line("")
	described.Write(page)
	return a.Print(described, page)
}

// initTerms returns all the terms but the organiser.
func initTerms(a *cli.App, f *initFlags, sample *table.Table) (wire.Terms, error) {
	servers, err := readIdentities("--server", f.servers)
	if err != nil {
		return wire.Terms{}, err
	}
	if f.columns.Threshold, err = f.threshold.For(len(servers)); err != nil {
		return wire.Terms{}, err
	}
	terms, err := f.columns.Terms(sample)
	if err != nil {
		return terms, err
	}
	terms.Servers, terms.Title, terms.Corrections = servers, strings.TrimSpace(f.title), f.corrections
	if terms.Submitters, err = readIdentities("--submitter", f.submitters); err != nil {
		return terms, err
	}
	if terms.Queriers, err = readIdentities("--querier", f.queriers); err != nil {
		return terms, err
	}
	if f.modulus != "" {
		if terms.Modulus, err = readModulus(f.modulus); err != nil {
			return terms, fmt.Errorf("--modulus: %w", err)
		}
	}
	var rules string
	if f.policy != "" {
		if rules, err = a.ReadText(f.policy, f.columns.Table.Encoding); err != nil {
			return terms, err
		}
	}
	if terms.Policy, err = policy.Parse([]byte(rules), terms); err != nil {
		return terms, fmt.Errorf("%s: %w", f.policy, err)
	}
	return terms, nil
}
